//! The system calls that the standard library imports.
//!
//! An import that can fail gives a negative result for it: `errno`, negated. One whose result is
//! a string leaves it in the scratch buffer, and gives its length.

mod clock;
mod descriptors;
mod exclusive;
mod files;
mod output;
mod process;
pub mod scratch;

use alloc::ffi::CString;
use core::ffi::{CStr, c_int};

pub use clock::now;
pub use exclusive::Exclusive;
pub use output::flush_all;

use crate::sequence::Bytes;
use crate::signals;

#[derive(Clone, Copy, PartialEq)]
struct Errno(c_int);

type Outcome<T = i64> = Result<T, Errno>;

/// Prepares the standard streams. The program has not begun yet.
pub fn start() {
    // A closed pipe or a file at its size limit then fails the write instead of killing us. Unlike
    // an ignored signal, a handled one is back to normal in the commands that the program runs.
    extern "C" fn disregard(_: c_int) {}
    signals::handle(libc::SIGPIPE, disregard);
    signals::handle(libc::SIGXFSZ, disregard);
    output::open_standard_channels();
}

impl Errno {
    fn last() -> Errno {
        // SAFETY: the C library always has a place for this thread's `errno`.
        Errno(unsafe { *libc::__errno_location() })
    }

    fn restore(self) {
        // SAFETY: as above.
        unsafe { *libc::__errno_location() = self.0 }
    }
}

/// Makes a call that gives -1 for failure, again for as long as signals interrupt it.
fn system_call<T: TryInto<i64>>(mut call: impl FnMut() -> T) -> Outcome {
    loop {
        match call().try_into() {
            Ok(result) if result >= 0 => return Ok(result),
            _ if Errno::last() == Errno(libc::EINTR) => {}
            _ => return Err(Errno::last()),
        }
    }
}

/// An outcome as the library reads it.
fn encode(outcome: Outcome) -> i64 {
    outcome.unwrap_or_else(|Errno(code)| -i64::from(code))
}

/// Runs `action` on a copy of `text` that C can read. A zero byte would cut it short silently.
fn with_c_string(text: &Bytes, action: impl FnOnce(&CStr) -> Outcome) -> i64 {
    let text = CString::new(text.as_slice()).map_err(|_| Errno(libc::EINVAL));
    encode(text.and_then(|text| action(&text)))
}
