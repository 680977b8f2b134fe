//! Intervals of integers, wide enough to hold exact results of 64-bit arithmetic.

use crate::Element;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Interval {
    pub low: i128,
    pub high: i128,
}

impl Interval {
    pub const ANY: Interval = Interval::new(i64::MIN as i128, i64::MAX as i128);
    pub const EMPTY: Interval = Interval::new(Interval::ANY.high, Interval::ANY.low);

    pub const fn new(low: i128, high: i128) -> Interval {
        Interval { low, high }
    }

    pub fn point(number: i64) -> Interval {
        Interval::new(number.into(), number.into())
    }

    pub fn unsigned(bits: u32) -> Interval {
        Interval::new(0, (1 << bits) - 1)
    }

    fn signed(bits: u32) -> Interval {
        Interval::new(-(1 << (bits - 1)), (1 << (bits - 1)) - 1)
    }

    pub fn of_element(element: Element) -> Interval {
        match element {
            Element::I8 => Interval::signed(8),
            Element::I16 => Interval::signed(16),
            Element::I32 => Interval::signed(32),
            Element::U8 => Interval::unsigned(8),
            Element::U16 => Interval::unsigned(16),
            Element::U32 => Interval::unsigned(32),
            _ => Interval::ANY,
        }
    }

    pub fn only(self) -> Option<i64> {
        i64::try_from(self.low).ok().filter(|_| self.low == self.high)
    }

    pub fn fits(self) -> bool {
        Interval::ANY.low <= self.low && self.high <= Interval::ANY.high
    }

    /// Both ends stay within 64 bits, even if no number is left between them.
    pub fn meet(self, other: Interval) -> Interval {
        let clamp = |end: i128| end.clamp(Interval::ANY.low, Interval::ANY.high);
        Interval::new(clamp(self.low.max(other.low)), clamp(self.high.min(other.high)))
    }

    pub fn hull(self, other: Interval) -> Interval {
        Interval::new(self.low.min(other.low), self.high.max(other.high))
    }

    pub fn plus(self, other: Interval) -> Interval {
        Interval::new(self.low + other.low, self.high + other.high)
    }

    pub fn negated(self) -> Interval {
        Interval::new(-self.high, -self.low)
    }

    pub fn times(self, other: Interval) -> Interval {
        let by = |factor: i128| {
            let (a, b) = (self.low * factor, self.high * factor);
            Interval::new(a.min(b), a.max(b))
        };
        by(other.low).hull(by(other.high))
    }

    /// The image under a function that never decreases.
    pub fn map(self, monotone: impl Fn(i128) -> i128) -> Interval {
        Interval::new(monotone(self.low), monotone(self.high))
    }
}
