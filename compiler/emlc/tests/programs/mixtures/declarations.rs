//! The top level of a program, and the modules that its declarations are put in.

use super::dice::Dice;

/// A file may end after any of them.
#[derive(Default)]
pub struct Declarations(pub Vec<String>);

/// Declarations, and what a signature says of them.
pub struct Specified {
    pub text: String,
    pub specification: String,
}

impl Declarations {
    pub fn add(&mut self, text: String) {
        self.0.push(text);
    }

    pub fn add_sealed(&mut self, dice: &Dice, Specified { text, specification }: Specified) {
        let (name, colon) = (dice.name("S"), if dice.percent(75) { ":>" } else { ":" });
        self.add(format!(
            "structure {name} {colon} sig {specification} end =\n  struct {text} end open {name}"
        ));
    }

    /// `client` sees only the specification, through a signature or as the body of a functor.
    pub fn add_with_client(&mut self, dice: &Dice, provider: Specified, client: Vec<String>) {
        // Functors do not nest.
        if client.iter().any(|text| text.starts_with("functor")) || dice.percent(50) {
            self.add_sealed(dice, provider);
            return self.0.extend(client);
        }
        let [functor, argument, result] = ["F", "S", "S"].map(|stem| dice.name(stem));
        let (Specified { text, specification }, client) = (provider, client.join("\n"));
        self.add(format!("functor {functor} ({specification}) =\n  struct {client} end"));
        self.add(format!("structure {argument} = struct {text} end open {argument}"));
        self.add(format!("structure {result} = {functor} ({argument}) open {result}"));
    }
}
