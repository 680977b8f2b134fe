//! The process: its arguments and environment, the commands that it runs, and its end.

use core::ffi::{CStr, c_int};

use super::{Errno, output, scratch, system_call, with_c_string};
use crate::sequence::Bytes;
use crate::start;

/// Added to the number of the signal that killed a command, to tell it from an exit status.
const SIGNALLED: c_int = 256;

/// The text lasts until the next call.
pub(super) fn error_message(Errno(code): Errno) -> &'static CStr {
    // SAFETY: `strerror` gives a C string for any number.
    unsafe { CStr::from_ptr(libc::strerror(code)) }
}

#[unsafe(no_mangle)]
extern "C" fn eml_error_message(code: i64) -> i64 {
    scratch::put(error_message(Errno(code as c_int)).to_bytes())
}

/// The program's name and arguments, each followed by a zero byte.
#[unsafe(no_mangle)]
extern "C" fn eml_command_line() -> i64 {
    scratch::refill(|buffer| {
        start::arguments().for_each(|word| buffer.extend_from_slice(word.to_bytes_with_nul()));
        buffer.len() as i64
    })
}

#[unsafe(no_mangle)]
extern "C" fn eml_environment_variable(name: Bytes) -> i64 {
    // SAFETY: the name is a C string, and so is the value if there is one.
    with_c_string(&name, |name| unsafe {
        let value = libc::getenv(name.as_ptr());
        if value.is_null() {
            return Err(Errno(libc::ENOENT));
        }
        Ok(scratch::put(CStr::from_ptr(value).to_bytes()))
    })
}

#[unsafe(no_mangle)]
extern "C" fn eml_run_command(command: Bytes) -> i64 {
    output::settle_standard_output();
    with_c_string(&command, |command| {
        // SAFETY: the command is a C string.
        let status = system_call(|| unsafe { libc::system(command.as_ptr()) })? as c_int;
        Ok(i64::from(if libc::WIFEXITED(status) {
            libc::WEXITSTATUS(status)
        } else {
            SIGNALLED + libc::WTERMSIG(status)
        }))
    })
}

/// Output that cannot be written turns success into failure.
#[unsafe(no_mangle)]
extern "C" fn eml_exit(status: i64) -> ! {
    let all_written = output::flush_all();
    end(if all_written { status } else { status.max(1) })
}

#[unsafe(no_mangle)]
extern "C" fn eml_terminate(status: i64) -> ! {
    output::settle_promises();
    end(status)
}

fn end(status: i64) -> ! {
    crate::heap::finish();
    // SAFETY: ending the process is always sound.
    unsafe { libc::_exit(u8::try_from(status).map_or(libc::EXIT_FAILURE, c_int::from)) }
}
