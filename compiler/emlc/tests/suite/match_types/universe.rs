//! A random hierarchy in two units, and random types over it, each with a value.

use fastrand::Rng;

/// A type, and an expression that has it.
#[derive(Clone)]
pub struct Inhabited {
    pub ty: String,
    pub value: String,
}

struct Class {
    is_interface: bool,
    is_concrete: bool,
    is_sealed: bool,
    /// Itself too.
    ancestors: Vec<usize>,
}

pub struct Universe {
    pub rng: Rng,
    classes: Vec<Class>,
}

pub const GENERICS: &str = "\
class +'a Source(item : 'a) of {item}
class -'a Sink(put : 'a -> unit) of {put}
class 'a Cell(item : 'a) of {item}
class +'a Many(items : 'a list) of {items}
";

impl Universe {
    pub fn new(seed: u64) -> Universe {
        Universe { rng: Rng::with_seed(seed), classes: Vec::new() }
    }

    /// The declarations of a unit with `count` more classes and interfaces.
    pub fn unit(&mut self, count: usize) -> String {
        let first = self.classes.len();
        (0..count).map(|_| self.class(first) + "\n").collect()
    }

    fn class(&mut self, first_of_unit: usize) -> String {
        let number = self.classes.len();
        let is_interface = number > 0 && self.rng.u8(..4) == 0;
        let is_concrete = !is_interface && (number == 0 || self.rng.u8(..3) > 0);
        let is_sealed = self.rng.bool();
        let open = (0..number).filter(|&it| it >= first_of_unit || !self.classes[it].is_sealed);
        let (mut interfaces, classes): (Vec<_>, Vec<_>) =
            open.partition(|&it| self.classes[it].is_interface);
        interfaces.retain(|_| self.rng.bool());
        let parent = self.rng.choice(classes).filter(|_| !is_interface && self.rng.u8(..4) > 0);
        let above = parent.iter().chain(&interfaces).flat_map(|&it| &self.classes[it].ancestors);
        let ancestors = above.copied().chain([number]).collect();
        self.classes.push(Class { is_interface, is_concrete, is_sealed, ancestors });

        let mut text = String::from(if is_sealed { "sealed " } else { "" });
        text += match (is_interface, is_concrete) {
            (true, _) => "interface",
            (false, true) => "class",
            (false, false) => "abstract class",
        };
        text += &format!(" C{number}");
        text.extend(parent.map(|parent| format!(" extends C{parent}")));
        if !interfaces.is_empty() {
            text += if is_interface { " extends " } else { " implements " };
            text += &interfaces.iter().map(|it| format!("C{it}")).collect::<Vec<_>>().join(", ");
        }
        text
    }

    /// A class or an interface that has an instance.
    pub fn class_type(&mut self) -> Inhabited {
        let concrete: Vec<_> =
            (0..self.classes.len()).filter(|&it| self.classes[it].is_concrete).collect();
        let class = self.rng.choice(concrete).expect("the first class is concrete");
        let above =
            self.rng.choice(&self.classes[class].ancestors).expect("it is its own ancestor");
        Inhabited { ty: format!("C{above}"), value: format!("C{class} ()") }
    }

    /// With `may_name_generics` false it has no generic class, so `typecase` can test for it.
    pub fn ty(&mut self, depth: u32, may_name_generics: bool) -> Inhabited {
        let plain = [
            ("int", "7"),
            ("1", "1"),
            ("2", "2"),
            ("bool", "false"),
            ("true", "true"),
            ("string", "\"s\""),
        ];
        if depth == 0 || self.rng.u8(..3) == 0 {
            let (ty, value) = plain[self.rng.usize(..plain.len())];
            let plain = Inhabited { ty: ty.into(), value: format!("{value} : {ty}") };
            return if self.rng.u8(..3) == 0 { plain } else { self.class_type() };
        }
        let Inhabited { ty, value } = self.ty(depth - 1, may_name_generics);
        let (ty, value) = match self.rng.u8(..if may_name_generics { 10 } else { 5 }) {
            0 => (format!("{ty} list"), format!("[{value}]")),
            1 => (format!("{ty} ref"), format!("ref ({value})")),
            2 => (format!("({ty} -> int)"), "fn _ => 0".into()),
            3 | 4 => {
                let other = self.ty(depth - 1, may_name_generics);
                (format!("({ty} * {})", other.ty), format!("({value}, {})", other.value))
            }
            5 => (format!("{ty} Source"), format!("Source ({value})")),
            6 => (format!("{ty} Sink"), "Sink ignore".into()),
            7 => (format!("{ty} Cell"), format!("Cell ({value})")),
            8 => (format!("{ty} Many"), "Many []".into()),
            _ => ("? Cell".into(), format!("Cell ({value})")),
        };
        Inhabited { ty, value }
    }
}
