//! Files and directories by name, and what the system knows of them.

use alloc::vec::Vec;
use core::ffi::{CStr, c_char, c_int};
use core::{mem, ptr};

use super::descriptors::is_terminal;
use super::output::settle_promises;
use super::{Errno, Outcome, encode, scratch, system_call, with_c_string};
use crate::sequence::{Bytes, Sequence};

/// Stands beside the kinds of file in a mode's top four bits.
const TERMINAL_KIND: i64 = 16;

/// Fills in the kind, size, seconds and nanoseconds of modification, device and inode.
fn describe(fields: &mut Sequence<i64>, stat: impl Fn(*mut libc::stat) -> c_int) -> Outcome {
    // SAFETY: the structure holds only numbers.
    let mut status: libc::stat = unsafe { mem::zeroed() };
    system_call(|| stat(&mut status))?;
    fields.as_mut_slice().copy_from_slice(&[
        i64::from(status.st_mode >> 12),
        status.st_size,
        status.st_mtime,
        status.st_mtime_nsec,
        status.st_dev as i64,
        status.st_ino as i64,
    ]);
    Ok(0)
}

#[unsafe(no_mangle)]
extern "C" fn eml_path_status(path: Bytes, follow_link: i64, mut fields: Sequence<i64>) -> i64 {
    let stat = if follow_link != 0 { libc::stat } else { libc::lstat };
    // SAFETY: the path is a C string, and `describe` gives room for the answer.
    with_c_string(&path, |path| describe(&mut fields, |out| unsafe { stat(path.as_ptr(), out) }))
}

#[unsafe(no_mangle)]
extern "C" fn eml_descriptor_status(fd: usize, mut fields: Sequence<i64>) -> i64 {
    // SAFETY: `describe` gives room for the answer.
    let outcome = describe(&mut fields, |out| unsafe { libc::fstat(fd as c_int, out) });
    let kind = &mut fields.as_mut_slice()[0];
    if *kind == i64::from(libc::S_IFCHR >> 12) && is_terminal(fd) {
        *kind = TERMINAL_KIND;
    }
    encode(outcome)
}

/// Makes a change that another process may be waiting to see. The path lasts for the call.
fn on_path(path: &Bytes, call: impl Fn(*const c_char) -> c_int) -> i64 {
    settle_promises();
    with_c_string(path, |path| system_call(|| call(path.as_ptr())))
}

#[unsafe(no_mangle)]
extern "C" fn eml_change_directory(path: Bytes) -> i64 {
    // SAFETY: `on_path` gives a C string.
    on_path(&path, |path| unsafe { libc::chdir(path) })
}

#[unsafe(no_mangle)]
extern "C" fn eml_make_directory(path: Bytes) -> i64 {
    // SAFETY: `on_path` gives a C string.
    on_path(&path, |path| unsafe { libc::mkdir(path, 0o777) })
}

#[unsafe(no_mangle)]
extern "C" fn eml_remove(path: Bytes, is_directory: i64) -> i64 {
    let remove = if is_directory != 0 { libc::rmdir } else { libc::unlink };
    // SAFETY: `on_path` gives a C string.
    on_path(&path, |path| unsafe { remove(path) })
}

#[unsafe(no_mangle)]
extern "C" fn eml_rename(old: Bytes, new: Bytes) -> i64 {
    // SAFETY: both paths are C strings.
    with_c_string(&old, |old| Ok(on_path(&new, |new| unsafe { libc::rename(old.as_ptr(), new) })))
}

/// Gives 1 if the file allows what the bits of `modes` ask, and 0 if not or if it is not there.
#[unsafe(no_mangle)]
extern "C" fn eml_access(path: Bytes, modes: i64) -> i64 {
    use libc::{EACCES, ELOOP, ENAMETOOLONG, ENOENT, ENOTDIR, EPERM, EROFS, ETXTBSY};
    with_c_string(&path, |path| {
        // SAFETY: the path is a C string.
        match system_call(|| unsafe { libc::access(path.as_ptr(), modes as c_int) }) {
            Ok(_) => Ok(1),
            Err(Errno(EACCES | ELOOP | ENAMETOOLONG | ENOENT | ENOTDIR)) => Ok(0),
            Err(Errno(EPERM | EROFS | ETXTBSY)) => Ok(0),
            failure => failure,
        }
    })
}

/// Negative `nanoseconds` stand for the present.
#[unsafe(no_mangle)]
extern "C" fn eml_set_file_time(path: Bytes, seconds: i64, nanoseconds: i64) -> i64 {
    let tv_nsec = if nanoseconds < 0 { libc::UTIME_NOW } else { nanoseconds };
    let times = [libc::timespec { tv_sec: seconds, tv_nsec }; 2];
    // SAFETY: `on_path` gives a C string, and there are two times.
    on_path(&path, |path| unsafe { libc::utimensat(libc::AT_FDCWD, path, times.as_ptr(), 0) })
}

#[unsafe(no_mangle)]
extern "C" fn eml_read_link(path: Bytes) -> i64 {
    with_c_string(&path, |path| {
        let mut target = [0u8; libc::PATH_MAX as usize];
        // SAFETY: the path is a C string, and the length is that of `target`.
        let length = system_call(|| unsafe {
            libc::readlink(path.as_ptr(), target.as_mut_ptr().cast(), target.len())
        })?;
        Ok(scratch::put(&target[..length as usize]))
    })
}

#[unsafe(no_mangle)]
extern "C" fn eml_full_path(path: Bytes) -> i64 {
    // SAFETY: given no buffer, `realpath` gives null or a C string from `malloc`.
    with_c_string(&path, |path| unsafe {
        let full = libc::realpath(path.as_ptr(), ptr::null_mut());
        if full.is_null() {
            return Err(Errno::last());
        }
        let length = scratch::put(CStr::from_ptr(full).to_bytes());
        libc::free(full.cast());
        Ok(length)
    })
}

/// Creates an empty file, whose name is `template` with its last six characters replaced.
#[unsafe(no_mangle)]
extern "C" fn eml_temporary_file(template: Bytes) -> i64 {
    with_c_string(&template, |template| {
        let mut name: Vec<u8> = template.to_bytes_with_nul().into();
        // SAFETY: the name is a C string that may be written to, and the descriptor is ours alone.
        unsafe { libc::close(system_call(|| libc::mkstemp(name.as_mut_ptr().cast()))? as c_int) };
        Ok(scratch::put(&name[..name.len() - 1]))
    })
}

/// Gives the address of the stream, which the library passes back until it closes it.
#[unsafe(no_mangle)]
extern "C" fn eml_open_directory(path: Bytes) -> i64 {
    with_c_string(&path, |path| {
        // SAFETY: the path is a C string.
        let stream = unsafe { libc::opendir(path.as_ptr()) };
        if stream.is_null() { Err(Errno::last()) } else { Ok(stream as i64) }
    })
}

/// The name is empty after the last entry.
#[unsafe(no_mangle)]
extern "C" fn eml_read_directory(stream: *mut libc::DIR) -> i64 {
    Errno(0).restore();
    // SAFETY: the stream is open, and an entry's name is a C string that lasts until the next read.
    unsafe {
        let entry = libc::readdir(stream);
        if !entry.is_null() {
            return scratch::put(CStr::from_ptr((&raw const (*entry).d_name).cast()).to_bytes());
        }
    }
    encode(if Errno::last() == Errno(0) { Ok(scratch::put(b"")) } else { Err(Errno::last()) })
}

#[unsafe(no_mangle)]
extern "C" fn eml_rewind_directory(stream: *mut libc::DIR) {
    // SAFETY: the stream is open.
    unsafe { libc::rewinddir(stream) }
}

#[unsafe(no_mangle)]
extern "C" fn eml_close_directory(stream: *mut libc::DIR) {
    // SAFETY: the stream is open, and the library never uses it again.
    unsafe { libc::closedir(stream) };
}
