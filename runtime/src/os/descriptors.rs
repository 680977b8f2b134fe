//! Unbuffered operations on file descriptors.

use alloc::vec::Vec;
use core::ffi::{c_int, c_short};

use super::output::{settle_promises, settle_standard_output};
use super::{Errno, Outcome, encode, scratch, system_call, with_c_string};
use crate::sequence::{Bytes, Sequence};

/// A read may always give less than was asked for, so a huge request needs no huge buffer.
const LARGEST_READ: usize = 1 << 24;

pub(super) fn is_terminal(fd: usize) -> bool {
    // SAFETY: any number may be asked about.
    unsafe { libc::isatty(fd as c_int) == 1 }
}

fn poll(requests: &mut [libc::pollfd], milliseconds: c_int) -> Outcome {
    // SAFETY: the pointer and count are those of `requests`.
    system_call(|| unsafe { libc::poll(requests.as_mut_ptr(), requests.len() as _, milliseconds) })
}

/// Waits for the descriptor if need be: a parent process may have made it non-blocking.
fn blocking(fd: usize, events: c_short, mut transfer: impl FnMut(c_int) -> isize) -> Outcome {
    let fd = fd as c_int;
    loop {
        match system_call(|| transfer(fd)) {
            Err(Errno(libc::EAGAIN)) => poll(&mut [libc::pollfd { fd, events, revents: 0 }], -1)?,
            outcome => return outcome,
        };
    }
}

fn write(fd: usize, text: &[u8]) -> Outcome {
    // SAFETY: the pointer and length are those of `text`.
    blocking(fd, libc::POLLOUT, |fd| unsafe { libc::write(fd, text.as_ptr().cast(), text.len()) })
}

/// Leaves in `text` what could not be written.
pub(super) fn write_all(fd: usize, text: &mut &[u8]) -> Outcome {
    while !text.is_empty() {
        *text = &text[write(fd, text)? as usize..];
    }
    Ok(0)
}

/// `purpose` is 0 to read, 1 to write afresh and 2 to append.
#[unsafe(no_mangle)]
extern "C" fn eml_open(path: Bytes, purpose: usize) -> i64 {
    const WRITE: c_int = libc::O_WRONLY | libc::O_CREAT;
    let flags = [libc::O_RDONLY, WRITE | libc::O_TRUNC, WRITE | libc::O_APPEND][purpose];
    settle_promises();
    with_c_string(&path, |path| {
        // SAFETY: the path is a C string, and the permissions are there for `O_CREAT`.
        system_call(|| unsafe { libc::open(path.as_ptr(), flags | libc::O_CLOEXEC, 0o666) })
            .and_then(above_standard)
    })
}

/// A new file must not take the number of a closed standard stream, or it would get its output.
fn above_standard(fd: i64) -> Outcome {
    const FIRST_FREE: c_int = libc::STDERR_FILENO + 1;
    if fd >= FIRST_FREE.into() {
        return Ok(fd);
    }
    // SAFETY: the descriptor has just been opened, and nothing else knows of it.
    unsafe {
        let moved = system_call(|| libc::fcntl(fd as c_int, libc::F_DUPFD_CLOEXEC, FIRST_FREE));
        libc::close(fd as c_int);
        moved
    }
}

#[unsafe(no_mangle)]
extern "C" fn eml_close(fd: usize) -> i64 {
    // SAFETY: the library closes each descriptor once. Linux frees it even if this is interrupted.
    let failed = unsafe { libc::close(fd as c_int) } != 0 && Errno::last() != Errno(libc::EINTR);
    encode(if failed { Err(Errno::last()) } else { Ok(0) })
}

#[unsafe(no_mangle)]
extern "C" fn eml_read(fd: usize, count: usize) -> i64 {
    let count = count.min(LARGEST_READ);
    settle_standard_output();
    encode(scratch::refill(|buffer| {
        buffer.reserve(count);
        let start = buffer.as_mut_ptr().cast();
        // SAFETY: the buffer has room for `count` bytes.
        let length = blocking(fd, libc::POLLIN, |fd| unsafe { libc::read(fd, start, count) })?;
        // SAFETY: that many were just filled in.
        unsafe { buffer.set_len(length as usize) };
        Ok(length)
    }))
}

#[unsafe(no_mangle)]
extern "C" fn eml_write(fd: usize, text: Bytes, start: usize, count: usize) -> i64 {
    settle_promises();
    encode(write(fd, &text.as_slice()[start..][..count]))
}

#[unsafe(no_mangle)]
extern "C" fn eml_seek(fd: usize, offset: i64, whence: i64) -> i64 {
    // SAFETY: the kernel checks all three numbers.
    encode(system_call(|| unsafe { libc::lseek(fd as c_int, offset, whence as c_int) }))
}

/// `requests` has a descriptor and its `poll` events in turn. What happened replaces the events.
#[unsafe(no_mangle)]
extern "C" fn eml_poll(mut requests: Sequence<i64>, milliseconds: i64) -> i64 {
    let (pairs, _) = requests.as_mut_slice().as_chunks_mut::<2>();
    let request = |&[fd, events]: &[i64; 2]| libc::pollfd {
        fd: fd as c_int,
        events: events as c_short,
        revents: 0,
    };
    let mut answers: Vec<_> = pairs.iter().map(request).collect();
    settle_standard_output();
    let outcome = poll(&mut answers, c_int::try_from(milliseconds).unwrap_or(c_int::MAX));
    for ([_, events], answer) in pairs.iter_mut().zip(&answers) {
        *events = answer.revents.into();
    }
    let closed = answers.iter().any(|answer| answer.revents & libc::POLLNVAL != 0);
    encode(if closed { Err(Errno(libc::EBADF)) } else { outcome })
}
