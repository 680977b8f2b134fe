//! Faults in the compiler, and the part of the program that shows them.

use std::any::Any;
use std::panic::{self, AssertUnwindSafe};

use crate::{Function, Site};

/// Never a fault in the program being compiled.
#[derive(Clone, Debug)]
pub struct Fault {
    pub message: String,
    pub site: Option<Site>,
}

impl Fault {
    pub fn new(cause: impl ToString) -> Fault {
        Fault { message: cause.to_string(), site: None }
    }

    fn of(panic: Box<dyn Any + Send>) -> Fault {
        let formatted = panic.downcast_ref::<String>().map(String::as_str);
        let message = formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
        panic.downcast_ref().cloned().unwrap_or_else(|| Fault::new(message))
    }

    pub fn inside(self, function: &Function) -> Fault {
        Fault { site: function.site, ..self }
    }
}

/// Gives the fault if `work` panics.
pub fn contained<T>(work: impl FnOnce() -> Result<T, Fault>) -> Result<T, Fault> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| Err(Fault::of(payload)))
}

/// Runs `work` on the function that starts at `site`. A panic passes on, as a fault there.
pub fn blaming<T>(site: Option<Site>, work: impl FnOnce() -> T) -> T {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        panic::resume_unwind(Box::new(Fault { site, ..Fault::of(payload) }))
    })
}
