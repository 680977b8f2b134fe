//! A reference interpreter for checked programs.
//!
//! It walks the typed core, the standard library included, and shares nothing with lowering: every
//! value is boxed, no function is copied, and a call looks through all its function's cases.

mod declarations;
mod dispatch;
mod environment;
mod expressions;
mod patterns;
mod primitives;
mod typecase;
mod value;

use std::path::Path;
use std::sync::LazyLock;
use std::thread;

use emlc_core::{CaseId, ClassBody, ClassId, ExnId, Exp, Program, Tables};
use emlc_syntax::Diagnostic;
use emlc_syntax::load::{self, Request};
use rustc_hash::FxHashMap;

use self::environment::{Env, Key};
use self::value::Value;
use crate::disk::Disk;

const STACK_BYTES: usize = 2 << 30;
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
    thread::scope(|scope| {
        let work = || Interpreter::run(&checked(program)?, fuel);
        let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn_scoped(scope, work);
        worker.unwrap().join().unwrap_or_else(|_| Err(NoEnding::Rejected("a panic".into())))
    })
}

fn checked(program: &Path) -> Result<Program, NoEnding> {
    const MANIFEST: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../stdlib/basis.mlb");
    static INDEX: LazyLock<Option<String>> =
        LazyLock::new(|| load::index_library(&Disk, Path::new(MANIFEST)));
    let loaded = load::load(Request {
        inputs: &[program.into()],
        files: &Disk,
        path_variables: &[],
        library_files: &Disk,
        library_manifest: Path::new(MANIFEST),
        library_index: INDEX.as_deref(),
    });
    let rejection = |diagnostics: &[Diagnostic]| {
        let error = diagnostics.iter().find(|diagnostic| diagnostic.is_error());
        error.map_or(Ok(()), |error| Err(NoEnding::Rejected(error.message.clone())))
    };
    rejection(&loaded.diagnostics)?;
    let project = loaded.project.expect("all files were read");
    let checked = emlc_check::check(&project, &loaded.sources, Default::default());
    rejection(&checked.diagnostics)?;
    Ok(checked.program.expect("there is no error"))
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
