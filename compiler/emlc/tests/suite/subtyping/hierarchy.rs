//! Random classes and interfaces, and every class that a later unit could add to them.

use fastrand::Rng;

/// A class or an interface, as the set of bits of itself and its ancestors. `Object` has none.
pub type Ancestry = u128;

pub const INTERFACES: usize = 2;
pub const NAMES: usize = 7;

pub struct Hierarchy {
    /// The interfaces come first.
    pub ancestries: Vec<Ancestry>,
    is_sealed: Vec<bool>,
    pub source: String,
}

pub fn name(index: usize) -> String {
    format!("{}{index}", if index < INTERFACES { "I" } else { "C" })
}

pub fn is_below(sub: Ancestry, sup: Ancestry) -> bool {
    sub & sup == sup
}

impl Hierarchy {
    /// Its source is one line.
    pub fn random(rng: &mut Rng) -> Hierarchy {
        let (ancestries, is_sealed, source) = Default::default();
        let mut hierarchy = Hierarchy { ancestries, is_sealed, source };
        (0..NAMES).for_each(|index| hierarchy.declare(index, rng));
        hierarchy
    }

    fn declare(&mut self, index: usize, rng: &mut Rng) {
        let is_class = index >= INTERFACES;
        let superclass =
            (index > INTERFACES && rng.u8(..5) > 0).then(|| rng.usize(INTERFACES..index));
        let interfaces: Vec<usize> =
            (0..index.min(INTERFACES)).filter(|_| rng.u8(..3) == 0).collect();
        let is_sealed = rng.u8(..4) == 0;
        let parents = superclass.iter().chain(&interfaces);
        self.ancestries.push(parents.fold(1 << index, |all, &it| all | self.ancestries[it]));
        self.is_sealed.push(is_sealed);

        let mut words = Vec::from_iter(is_sealed.then(|| "sealed".to_string()));
        words.extend((is_class && rng.u8(..4) == 0).then(|| "abstract".into()));
        words.push(format!("{} {}", if is_class { "class" } else { "interface" }, name(index)));
        words.extend(superclass.map(|it| format!("extends {}", name(it))));
        if !interfaces.is_empty() {
            let names: Vec<String> = interfaces.into_iter().map(name).collect();
            words.push(format!(
                "{} {}",
                if is_class { "implements" } else { "extends" },
                names.join(", ")
            ));
        }
        self.source += &(words.join(" ") + " ");
    }

    /// `Object`, what is declared, and two new classes under each legal choice of parents.
    pub fn extended(&self) -> Vec<Ancestry> {
        let open = |range: std::ops::Range<usize>| {
            range.filter(|&it| !self.is_sealed[it]).map(|it| self.ancestries[it])
        };
        let mut parents: Vec<Ancestry> = open(INTERFACES..NAMES).chain([0]).collect();
        for interface in open(0..INTERFACES) {
            parents.extend(parents.clone().into_iter().map(|it| it | interface));
        }
        let added = parents.iter().flat_map(|&it| [it, it]).zip(NAMES..);
        let added = added.map(|(parents, index)| parents | 1 << index);
        self.ancestries.iter().copied().chain([0]).chain(added).collect()
    }
}
