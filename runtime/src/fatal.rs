//! Failures that end the program. Nothing here allocates, so a signal handler may use it.

use core::fmt::{self, Write};
use core::sync::atomic::{AtomicBool, Ordering};

struct StandardError;

impl Write for StandardError {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        // SAFETY: the pointer and length are those of `text`.
        let written = unsafe { libc::write(libc::STDERR_FILENO, text.as_ptr().cast(), text.len()) };
        if written < 0 { Err(fmt::Error) } else { Ok(()) }
    }
}

/// Prints a line on standard error.
pub fn report(message: fmt::Arguments) {
    // There is nowhere left to report a failure to write.
    let _ = writeln!(StandardError, "{message}");
}

/// Flushes the program's output, prints the message, and exits with status 1.
#[cold]
pub fn exit(message: fmt::Arguments) -> ! {
    static FLUSHING: AtomicBool = AtomicBool::new(false);
    if !FLUSHING.swap(true, Ordering::Relaxed) {
        crate::os::flush_all();
    }
    report(message);
    // SAFETY: ending the process is always sound.
    unsafe { libc::_exit(1) }
}

#[cold]
pub fn out_of_memory() -> ! {
    exit(format_args!("out of memory: the system has no more to give this program"))
}

#[cfg(not(test))]
#[panic_handler]
fn panic(info: &core::panic::PanicInfo) -> ! {
    exit(format_args!("internal error in the EML runtime: {info}"))
}

/// The prebuilt `core` and `alloc` mention this, though nothing unwinds.
#[cfg(not(test))]
#[unsafe(no_mangle)]
extern "C" fn rust_eh_personality() {}
