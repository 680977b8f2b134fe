//! Words in brackets before a specification, for what a signature cannot say.

/// Applying the class's constructor to a value runs no code.
pub const INERT: &str = "inert";

/// Only a signature made the class abstract.
pub const INSTANCES: &str = "instances";

/// The sealed class has a subclass that clients cannot name.
pub const SUBCLASSES: &str = "subclasses";

/// The function is not from its owner's unit.
pub const EXTERNAL: &str = "external";

/// Clients of a functor cannot count on the case, but its argument must agree with it.
pub const HIDDEN: &str = "hidden";
