//! Which identifiers are infix, and how tightly they bind.

use rustc_hash::FxHashMap;

use crate::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Infix {
    pub precedence: u8,
    pub to_right: bool,
}

/// What a run of declarations says. `None` is `nonfix`.
pub type Fixities = FxHashMap<Name, Option<Infix>>;

/// The fixities of the Basis Library's top level.
pub fn standard() -> Fixities {
    let levels = [
        (7, "* / div mod"),
        (6, "+ - ^"),
        (5, ":: @"),
        (4, "= <> > >= < <="),
        (3, ":= o"),
        (0, "before"),
    ];
    let mut fixities = Fixities::default();
    for (precedence, names) in levels {
        let infix = Infix { precedence, to_right: precedence == 5 };
        fixities.extend(names.split(' ').map(|name| (name.into(), Some(infix))));
    }
    fixities
}

/// Those that differ from the standard ones, sorted, each with the words that declare it.
pub fn departures(fixities: &Fixities) -> Vec<(Name, String)> {
    let standard = standard();
    let words = |fixity: Option<Infix>| match fixity {
        Some(Infix { precedence, to_right: true }) => format!("infixr {precedence}"),
        Some(Infix { precedence, to_right: false }) => format!("infix {precedence}"),
        None => "nonfix".into(),
    };
    let changed = fixities.iter().filter(|&(name, it)| standard.get(name).unwrap_or(&None) != it);
    let mut departures: Vec<_> = changed.map(|(name, it)| (name.clone(), words(*it))).collect();
    departures.sort();
    departures
}

/// The fixities at one point of a file, with the means to leave a scope.
pub struct FixityScope<'a> {
    inherited: &'a Fixities,
    declared: Fixities,
    /// Each declaration still in scope, with the one in this file that it hides.
    history: Vec<(Name, Option<Option<Infix>>)>,
}

impl<'a> FixityScope<'a> {
    pub fn new(inherited: &'a Fixities) -> Self {
        FixityScope { inherited, declared: Fixities::default(), history: Vec::new() }
    }

    pub fn get(&self, name: &str) -> Option<Infix> {
        *self.declared.get(name).or_else(|| self.inherited.get(name))?
    }

    pub fn declare(&mut self, name: Name, fixity: Option<Infix>) {
        let hidden = self.declared.insert(name.clone(), fixity);
        self.history.push((name, hidden));
    }

    pub fn mark(&self) -> usize {
        self.history.len()
    }

    /// Forgets what was declared since `mark`.
    pub fn leave(&mut self, mark: usize) {
        for (name, hidden) in self.history.drain(mark..).rev() {
            match hidden {
                Some(fixity) => self.declared.insert(name, fixity),
                None => self.declared.remove(&name),
            };
        }
    }

    /// Forgets what was declared between the two marks, as `local` does.
    pub fn leave_local(&mut self, private: usize, public: usize) {
        let names = self.history[public..].iter().map(|(name, _)| name);
        let kept: Vec<_> = names.map(|name| (name.clone(), self.declared[name])).collect();
        self.leave(private);
        kept.into_iter().for_each(|(name, fixity)| self.declare(name, fixity));
    }

    pub fn into_declared(self) -> Fixities {
        self.declared
    }
}
