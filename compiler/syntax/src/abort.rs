//! Leaving the compiler from deep inside it, with a place in the source.
//!
//! A limit can be reached in any walk over a type, so it unwinds as a panic does, but in silence.
//! Both unwind as a `Diagnostic`, with the place of the innermost `located` that they pass.

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

use crate::{Code, Diagnostic, Span};

/// Room for the calls between two checks of the stack.
const STACK_MARGIN: usize = 256 << 10;

/// An error for `exceed`, which gets its place later.
pub fn limit(message: impl Into<String>) -> Diagnostic {
    Diagnostic::new(Code::LimitExceeded, Span::BUILTIN, message).label("the limit was reached here")
}

/// An error that blames the compiler.
pub fn fault(what: impl Display) -> Diagnostic {
    Diagnostic::new(Code::InternalError, Span::BUILTIN, format!("internal compiler error: {what}"))
        .label("emlc was working on this")
        .note("this is a fault in emlc, not in your program; please report it")
}

#[cold]
pub fn exceed(error: Diagnostic) -> ! {
    panic::resume_unwind(Box::new(error))
}

/// Gives the error for a limit that `work` exceeds, or for its panic.
pub fn contained<T>(work: impl FnOnce() -> T) -> Result<T, Box<Diagnostic>> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|payload| {
        payload.downcast().unwrap_or_else(|panic| {
            let formatted = panic.downcast_ref::<String>().map(String::as_str);
            Box::new(fault(
                formatted.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic"),
            ))
        })
    })
}

/// The same, but a panic passes on.
pub fn within_limits<T>(work: impl FnOnce() -> T) -> Result<T, Box<Diagnostic>> {
    contained(work).map_err(|error| {
        if error.code == Code::LimitExceeded { error } else { panic::resume_unwind(error) }
    })
}

/// Runs `work`. If that unwinds, `place` says from its state where in the source it had got to.
pub fn located<S, T>(
    state: &mut S,
    work: impl FnOnce(&mut S) -> T,
    place: impl FnOnce(&S) -> Span,
) -> T {
    contained(|| work(state)).unwrap_or_else(|mut error| {
        if error.span == Span::BUILTIN {
            error.span = place(state);
        }
        panic::resume_unwind(error)
    })
}

pub const OUT_OF_STACK: &str = "this is nested too deeply for the memory that emlc may use";

pub fn is_stack_low() -> bool {
    stacker::remaining_stack().is_some_and(|left| left < STACK_MARGIN)
}

/// For each cycle of recursion whose depth the input decides.
pub fn check_stack() {
    if is_stack_low() {
        exceed(
            limit(OUT_OF_STACK)
                .help("give some of the parts names of their own, or raise `ulimit -v`"),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::FileId;

    fn at<T>(start: u32, work: impl FnOnce() -> T) -> T {
        located(&mut (), |()| work(), |()| Span { file: FileId::from_u32(0), start, end: start })
    }

    #[test]
    fn a_panic_gets_the_innermost_place_and_is_no_limit() {
        let error =
            contained(|| within_limits(|| at(1, || at(2, || panic!("a slip"))))).unwrap_err();
        assert_eq!((error.code, error.span.start), (Code::InternalError, 2));
        assert_eq!(error.message, "internal compiler error: a slip");
    }

    #[test]
    fn endless_recursion_ends_in_an_error() {
        fn descend(depth: u64) -> u64 {
            check_stack();
            if depth == u64::MAX { 0 } else { std::hint::black_box(descend(depth + 1)) + 1 }
        }
        let error = within_limits(|| at(7, || descend(0))).unwrap_err();
        assert_eq!((error.code, error.span.start), (Code::LimitExceeded, 7));
    }
}
