//! Buffered output. The buffers are outside the collected heap, so that they can still be written
//! when the stack or the heap has run out.
//!
//! `print` promises to flush. Doing so for each call of a tight loop would cost a system call each
//! time, so after one flush the next is *owed*: it is made when a short timer runs out, or before
//! anything else that another process could observe or keep us waiting on, if that comes first.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::ffi::c_int;
use core::ptr;
use core::sync::atomic::{AtomicBool, Ordering};

use super::descriptors::{is_terminal, write_all};
use super::{Errno, Exclusive, Outcome, encode, process};
use crate::sequence::Bytes;
use crate::signals;

const BUFFER_SIZE: usize = 32 * 1024;
/// How much processor time may pass while a flush is owed.
const GRACE_MICROSECONDS: libc::suseconds_t = 10_000;
const STANDARD_OUTPUT: usize = libc::STDOUT_FILENO as usize;

/// The library passes and reads these by number.
#[derive(Clone, Copy, PartialEq)]
enum Mode {
    Unbuffered,
    Line,
    Block,
}

struct Channel {
    name: Box<[u8]>,
    mode: Mode,
    pending: Vec<u8>,
    /// How many of the pending bytes `print` has promised to write.
    owed: usize,
}

/// Indexed by file descriptor.
struct Channels(Vec<Option<Channel>>);

static CHANNELS: Exclusive<Channels> = Exclusive::new(Channels(Vec::new()));
static TIMER_RUNNING: AtomicBool = AtomicBool::new(false);

impl Channel {
    /// Writes the first `count` pending bytes. What could not be written stays pending.
    fn drain(&mut self, fd: usize, count: usize) -> Outcome {
        let mut rest = &self.pending[..count];
        let outcome = write_all(fd, &mut rest);
        let written = count - rest.len();
        self.pending.drain(..written);
        self.owed = self.owed.saturating_sub(written);
        outcome
    }

    /// Takes `text` if that calls for no write.
    #[inline]
    fn try_append(&mut self, text: &[u8]) -> bool {
        let can_wait = text.len() <= self.pending.capacity() - self.pending.len()
            && (self.mode == Mode::Block || self.mode == Mode::Line && !text.contains(&b'\n'));
        if can_wait {
            self.pending.extend_from_slice(text);
        }
        can_wait
    }
}

impl Channels {
    fn open(&mut self, fd: usize, name: &[u8], mode: Mode) {
        if self.0.len() <= fd {
            self.0.resize_with(fd + 1, || None);
        }
        let pending = Vec::with_capacity(BUFFER_SIZE);
        self.0[fd] = Some(Channel { name: name.into(), mode, pending, owed: 0 });
    }

    #[inline]
    fn get(&mut self, fd: usize) -> Outcome<&mut Channel> {
        self.0.get_mut(fd).and_then(Option::as_mut).ok_or(Errno(libc::EBADF))
    }

    /// A failure is left for standard output's next flush to report.
    fn settle(&mut self, count: fn(&Channel) -> usize) {
        if let Ok(channel) = self.get(STANDARD_OUTPUT) {
            let _ = channel.drain(STANDARD_OUTPUT, count(channel));
        }
    }

    /// A failure is reported once: the bytes that met it are dropped.
    fn flush(&mut self, fd: usize) -> Outcome {
        if fd != STANDARD_OUTPUT {
            self.settle(|channel| channel.owed);
        }
        let channel = self.get(fd)?;
        let outcome = channel.drain(fd, channel.pending.len());
        channel.pending.clear();
        channel.owed = 0;
        outcome
    }

    /// Gives the outcome encoded, which keeps the usual path in registers.
    #[inline]
    fn write(&mut self, fd: usize, text: &[u8]) -> i64 {
        let appended = self.get(fd).is_ok_and(|channel| channel.try_append(text));
        if appended { 0 } else { encode(self.write_through(fd, text)) }
    }

    #[cold]
    fn write_through(&mut self, fd: usize, mut text: &[u8]) -> Outcome {
        let channel = self.get(fd)?;
        if text.len() <= channel.pending.capacity() - channel.pending.len() {
            channel.pending.extend_from_slice(text);
            return self.flush(fd);
        }
        self.flush(fd)?;
        if self.get(fd)?.try_append(text) { Ok(0) } else { write_all(fd, &mut text) }
    }

    fn flush_soon(&mut self, fd: usize) -> Outcome {
        let channel = self.get(fd)?;
        if fd != STANDARD_OUTPUT || channel.mode != Mode::Block {
            return self.flush(fd);
        }
        if TIMER_RUNNING.load(Ordering::Relaxed) {
            channel.owed = channel.pending.len();
        } else {
            self.flush(fd)?;
            start_timer();
        }
        Ok(0)
    }

    /// Reports each failure on standard error, and tells whether there was none.
    fn flush_all(&mut self) -> bool {
        let mut all_written = true;
        for fd in 0..self.0.len() {
            if self.0[fd].is_some()
                && let Err(error) = self.flush(fd)
                && let Some(channel) = &self.0[fd]
            {
                let cause = process::error_message(error).to_bytes();
                for mut part in [b"cannot write to ", &*channel.name, b": ", cause, b"\n"] {
                    let _ = write_all(libc::STDERR_FILENO as usize, &mut part);
                }
                all_written = false;
            }
        }
        all_written
    }
}

/// The timer counts the program's own processor time, so it interrupts no system call.
fn start_timer() {
    let timer = libc::itimerval {
        it_interval: libc::timeval { tv_sec: 0, tv_usec: 0 },
        it_value: libc::timeval { tv_sec: 0, tv_usec: GRACE_MICROSECONDS },
    };
    TIMER_RUNNING.store(true, Ordering::Relaxed);
    // SAFETY: the pointer is to a whole timer value, and the old one is not asked for.
    if unsafe { libc::setitimer(libc::ITIMER_VIRTUAL, &timer, ptr::null_mut()) } != 0 {
        TIMER_RUNNING.store(false, Ordering::Relaxed);
    }
}

extern "C" fn on_timer(_: c_int) {
    let errno = Errno::last();
    match CHANNELS.try_with(|channels| channels.settle(|channel| channel.owed)) {
        Some(()) => TIMER_RUNNING.store(false, Ordering::Relaxed),
        None => start_timer(),
    }
    errno.restore();
}

fn usual_mode(fd: usize) -> Mode {
    if is_terminal(fd) { Mode::Line } else { Mode::Block }
}

pub(super) fn open_standard_channels() {
    signals::handle(libc::SIGVTALRM, on_timer);
    CHANNELS.with(|channels| {
        channels.open(STANDARD_OUTPUT, b"<stdOut>", usual_mode(STANDARD_OUTPUT));
        channels.open(libc::STDERR_FILENO as usize, b"<stdErr>", Mode::Unbuffered);
    });
}

/// Comes before a call that may wait for another process.
pub(super) fn settle_standard_output() {
    CHANNELS.with(|channels| channels.settle(|channel| channel.pending.len()));
}

/// Writes what `print` has promised, and no more.
pub(super) fn settle_promises() {
    CHANNELS.with(|channels| channels.settle(|channel| channel.owed));
}

/// Writes out whatever is still buffered, and tells whether it all went. The process must end next.
pub fn flush_all() -> bool {
    // SAFETY: the process is about to end, so an import that was interrupted never goes on.
    unsafe { CHANNELS.seize(Channels::flush_all) }
}

#[unsafe(no_mangle)]
extern "C" fn eml_channel_open(fd: usize, name: Bytes) {
    CHANNELS.with(|channels| channels.open(fd, name.as_slice(), usual_mode(fd)));
}

/// Frees the buffer, which has been flushed. The descriptor stays open.
#[unsafe(no_mangle)]
extern "C" fn eml_channel_release(fd: usize) {
    CHANNELS.with(|channels| channels.0[fd] = None);
}

#[unsafe(no_mangle)]
extern "C" fn eml_channel_write(fd: usize, text: Bytes, start: usize, count: usize) -> i64 {
    CHANNELS.with(|channels| channels.write(fd, &text.as_slice()[start..][..count]))
}

#[unsafe(no_mangle)]
extern "C" fn eml_channel_write_byte(fd: usize, byte: i64) -> i64 {
    CHANNELS.with(|channels| channels.write(fd, &[byte as u8]))
}

#[unsafe(no_mangle)]
extern "C" fn eml_channel_print(fd: usize, text: Bytes) -> i64 {
    CHANNELS.with(|channels| match channels.write(fd, text.as_slice()) {
        0 => encode(channels.flush_soon(fd)),
        failure => failure,
    })
}

#[unsafe(no_mangle)]
extern "C" fn eml_channel_flush(fd: usize) -> i64 {
    encode(CHANNELS.with(|channels| channels.flush(fd)))
}

#[unsafe(no_mangle)]
extern "C" fn eml_channel_mode(fd: usize) -> i64 {
    encode(CHANNELS.with(|channels| Ok(channels.get(fd)?.mode as i64)))
}

#[unsafe(no_mangle)]
extern "C" fn eml_channel_set_mode(fd: usize, mode: usize) {
    CHANNELS.with(|channels| {
        if let Ok(channel) = channels.get(fd) {
            channel.mode = [Mode::Unbuffered, Mode::Line, Mode::Block][mode];
        }
    });
}
