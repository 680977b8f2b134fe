//! A reference interpreter for checked programs.
//!
//! It walks the typed core, the standard library included, and shares nothing with lowering: every
//! value is boxed, no function is copied, and a call looks through all its function's cases.

mod conformance;
mod declarations;
mod dispatch;
mod environment;
mod expressions;
mod patterns;
mod primitives;
mod typecase;
mod value;

use std::path::Path;

use emlc::frontend::{self, Input};
use emlc::{Analysis, Disk, Target};
use emlc_core::{CaseId, ClassBody, ClassId, ExnId, Exp, Program, Tables};
use rustc_hash::FxHashMap;

use self::environment::{Env, Key};
use self::value::Value;

const MAX_DEPTH: u32 = 500_000;

/// What a program that ran to its end did.
pub struct Ending {
    pub stdout: Vec<u8>,
    pub status: i32,
}

#[derive(Debug)]
pub enum NoEnding {
    Rejected(String),
    OutOfFuel,
    /// It needs more of the runtime than printing, or a type that takes the checker to compute.
    Unsupported,
}

/// Why an evaluation gives no value.
enum Stop<'p> {
    Raised(Value<'p>),
    Exit(i32),
    GaveUp(NoEnding),
}

type Evaluated<'p, T = Value<'p>> = Result<T, Stop<'p>>;

fn unsupported<'p, T>() -> Evaluated<'p, T> {
    Err(Stop::GaveUp(NoEnding::Unsupported))
}

struct Interpreter<'p> {
    tables: &'p Tables,
    globals: FxHashMap<Key, Env<'p>>,
    classes: FxHashMap<ClassId, &'p ClassBody>,
    cases: Vec<(CaseId, &'p Exp)>,
    stdout: Vec<u8>,
    fuel: u64,
    depth: u32,
}

/// Checks a program, and runs it for at most `fuel` steps.
pub fn interpret(program: &Path, fuel: u64) -> Result<Ending, NoEnding> {
    let ending = emlc::on_big_stack(|| run(&checked(program)?, fuel));
    ending.unwrap_or_else(|fault| Err(NoEnding::Rejected(fault.message)))
}

/// It panics if the program goes wrong, and needs a big stack.
pub fn run(program: &Program, fuel: u64) -> Result<Ending, NoEnding> {
    Interpreter::run(program, fuel)
}

fn checked(program: &Path) -> Result<Program, NoEnding> {
    let paths = [program.into()];
    let input = Input::new(&paths, &Disk, Target::host().expect("the host is a target"));
    let Analysis { result, diagnostics, .. } = frontend::program(input, &mut ());
    result.ok_or_else(|| {
        let error = diagnostics.into_iter().find(|diagnostic| diagnostic.is_error());
        NoEnding::Rejected(error.expect("only an error leaves no result").message)
    })
}

impl<'p> Interpreter<'p> {
    fn run(program: &'p Program, fuel: u64) -> Result<Ending, NoEnding> {
        let (globals, classes, cases, stdout) = Default::default();
        let tables = &program.tables;
        let mut this = Interpreter { tables, globals, classes, cases, stdout, fuel, depth: 0 };
        program.decs.iter().for_each(|dec| this.link(dec));
        let (hook, argument) = match program.decs.iter().try_for_each(|dec| this.top_level(dec)) {
            Ok(()) => (program.finish, Value::unit()),
            Err(Stop::Raised(exception)) => (program.uncaught, exception),
            Err(stop) => return this.ending(stop),
        };
        match this.variable(hook, &[], &Env::EMPTY).and_then(|hook| this.apply(hook, argument)) {
            Ok(_) => unreachable!("both hooks end the process"),
            Err(stop) => this.ending(stop),
        }
    }

    fn ending(self, stop: Stop) -> Result<Ending, NoEnding> {
        match stop {
            Stop::Exit(status) => Ok(Ending { stdout: self.stdout, status }),
            Stop::GaveUp(reason) => Err(reason),
            Stop::Raised(_) => unreachable!("the hooks handle every exception"),
        }
    }

    fn spend(&mut self, steps: u64) -> Evaluated<'p, ()> {
        let left = self.fuel.checked_sub(steps).filter(|_| self.depth < MAX_DEPTH);
        self.fuel = left.ok_or(Stop::GaveUp(NoEnding::OutOfFuel))?;
        Ok(())
    }

    /// One of the exceptions that every program starts by declaring.
    fn raise(&self, exception: ExnId) -> Stop<'p> {
        Stop::Raised(Value::Exception(self.tag(exception, &Env::EMPTY), None))
    }
}
