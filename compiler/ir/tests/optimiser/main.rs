//! Runs modules in an interpreter before and after optimising them.

mod builder;
mod generator;
mod interpreter;
mod passes;
mod random;
mod verifier;

use emlc_ir::{Module, Options, optimise};

/// Optimises a copy, verifying it after every pass.
fn optimised(module: &Module, disabled: &[&str]) -> Module {
    let mut module = module.clone();
    let disabled = disabled.iter().map(|name| name.to_string()).collect();
    let options = Options { verify: true, disabled, ..Options::default() };
    optimise(&mut module, &options, |_| {}).unwrap_or_else(|error| panic!("{}", error.message));
    module
}
