//! The named passes, and the order in which they run.

use std::time::{Duration, Instant};

use crate::simplify::{Disabled, step_names};
use crate::{Fault, Module, contained, passes, verify};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Level {
    /// Only what keeps code generation quick.
    None,
    #[default]
    Full,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub level: Level,
    /// Verify the input, and the module after every pass.
    pub verify: bool,
    /// Passes to leave out, from `pass_names`.
    pub disabled: Vec<String>,
}

/// A pass has just run. A pass may run several times.
#[derive(Clone, Copy, Debug)]
pub struct PassEvent<'a> {
    pub name: &'static str,
    pub time: Duration,
    /// This is run number `step`, from 1, of `steps`.
    pub step: usize,
    pub steps: usize,
    pub module: &'a Module,
}

type Pass = (&'static str, fn(&mut Module, Disabled));

/// Each pass is named after its module.
macro_rules! schedule {
    ($($pass:ident)*) => { &[$((stringify!($pass), passes::$pass::run)),*] };
}

fn schedule(level: Level) -> &'static [Pass] {
    match level {
        Level::None => schedule!(shake crowds),
        Level::Full => schedule!(
            shake crowds simplify statics inline shake
            statics effects flow fields shake arguments shake constants unused contify shake inline shake
            statics effects flow fields shake arguments shake constants unused contify shake inline shake
            unroll memory memory ranges peel memory recursion ranges masks select rotate statics
            sink cons latches share shake crowds
        ),
    }
}

/// Each pass once, in the order of their first runs, then the steps of the simplifier.
pub fn pass_names() -> Vec<&'static str> {
    let mut names = Vec::new();
    for name in schedule(Level::Full).iter().map(|pass| pass.0).chain(step_names()) {
        if !names.contains(&name) {
            names.push(name);
        }
    }
    names
}

/// Runs the passes of a level, calling `observe` after each.
pub fn optimise(
    module: &mut Module,
    options: &Options,
    mut observe: impl FnMut(PassEvent),
) -> Result<(), Fault> {
    let check = |module: &Module, pass| {
        let verdict = if options.verify { verify(module) } else { Ok(()) };
        verdict.map_err(|fault| Fault {
            message: format!("ill-formed IR after `{pass}`: {}", fault.message),
            ..fault
        })
    };
    check(module, "lowering")?;
    let enabled = |pass: &&Pass| !options.disabled.iter().any(|name| name == pass.0);
    let passes: Vec<_> = schedule(options.level).iter().filter(enabled).collect();
    for (index, &&(name, run)) in passes.iter().enumerate() {
        let start = Instant::now();
        let ran = contained(|| {
            run(module, &options.disabled);
            Ok(())
        });
        ran.map_err(|fault| Fault {
            message: format!("in the pass `{name}`: {}", fault.message),
            ..fault
        })?;
        observe(PassEvent {
            name,
            time: start.elapsed(),
            step: index + 1,
            steps: passes.len(),
            module,
        });
        check(module, name)?;
    }
    Ok(())
}
