//! A set that tells only whether it has one member.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Few<T> {
    #[default]
    None,
    One(T),
    Many,
}

impl<T: Copy + PartialEq> Few<T> {
    pub fn add(&mut self, item: T) {
        self.join(Few::One(item));
    }

    /// Gives whether the set grew.
    pub fn join(&mut self, other: Few<T>) -> bool {
        let old = *self;
        *self = match (old, other) {
            (only, Few::None) | (Few::None, only) => only,
            _ if old == other => old,
            _ => Few::Many,
        };
        *self != old
    }

    pub fn one(self) -> Option<T> {
        match self {
            Few::One(item) => Some(item),
            _ => None,
        }
    }
}
