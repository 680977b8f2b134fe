//! The types at which literals and operators are overloaded.

/// A set of indices into `Inference::overloadable`. Its lowest is the default.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Overloads(u16);

impl Overloads {
    /// `int`, the three narrower integers, and `IntInf.int`.
    pub const INTS: Overloads = Overloads(0b1_1111);
    /// `word` and the three narrower words.
    pub const WORDS: Overloads = Overloads(0b1111 << 5);
    /// `real` and `Real32.real`.
    pub const REALS: Overloads = Overloads(0b11 << 9);
    /// `char` and `string`.
    const TEXT: Overloads = Overloads(0b11 << 11);
    const NUMBERS: Overloads = Overloads::INTS.or(Overloads::WORDS).or(Overloads::REALS);

    const fn or(self, other: Overloads) -> Overloads {
        Overloads(self.0 | other.0)
    }

    pub fn and(self, other: Overloads) -> Option<Overloads> {
        Some(Overloads(self.0 & other.0)).filter(|both| both.0 != 0)
    }

    pub fn contains(self, index: usize) -> bool {
        self.0 >> index & 1 == 1
    }

    pub fn default_index(self) -> usize {
        self.0.trailing_zeros() as usize
    }

    pub fn admitting_equality(self) -> Option<Overloads> {
        self.and(Overloads(!Overloads::REALS.0))
    }

    /// The usual type of each family in the set.
    pub fn names(self) -> Vec<&'static str> {
        let usual = [(0, "int"), (5, "word"), (9, "real"), (11, "char"), (12, "string")];
        usual.into_iter().filter(|&(index, _)| self.contains(index)).map(|(_, name)| name).collect()
    }
}

/// An index into `Operator::ALL`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Operator(pub u8);

impl Operator {
    pub const ALL: [&'static str; 12] =
        ["+", "-", "*", "/", "div", "mod", "~", "abs", "<", "<=", ">", ">="];

    pub fn named(name: &str) -> Option<Operator> {
        Operator::ALL.iter().position(|&known| known == name).map(|index| Operator(index as u8))
    }

    pub fn name(self) -> &'static str {
        Operator::ALL[usize::from(self.0)]
    }

    pub fn is_unary(self) -> bool {
        matches!(self.name(), "~" | "abs")
    }

    pub fn is_comparison(self) -> bool {
        self.name().starts_with(['<', '>'])
    }

    pub fn overloads(self) -> Overloads {
        match self.name() {
            "/" => Overloads::REALS,
            "div" | "mod" => Overloads::INTS.or(Overloads::WORDS),
            "abs" => Overloads::INTS.or(Overloads::REALS),
            _ if self.is_comparison() => Overloads::NUMBERS.or(Overloads::TEXT),
            _ => Overloads::NUMBERS,
        }
    }
}
