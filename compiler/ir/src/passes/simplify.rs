//! Runs the simplifier on every function. Later passes run it on those that they change.

use crate::Module;
use crate::simplify::{Disabled, rewrite};

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, _, _| true);
}
