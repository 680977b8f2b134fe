//! Handling signals.

use core::ffi::{c_int, c_void};
use core::{mem, ptr};

/// Runs `handler` for each such signal. System calls that it interrupts go on afterwards.
pub fn handle(signal: c_int, handler: extern "C" fn(c_int)) {
    // SAFETY: without `SA_SIGINFO`, a handler takes the signal alone.
    unsafe { install(signal, handler as usize, libc::SA_RESTART) }
}

/// Runs `handler` for the first segmentation fault.
pub fn handle_fault(handler: extern "C" fn(c_int, &libc::siginfo_t, *mut c_void)) {
    // SAFETY: the handler has the type that `SA_SIGINFO` asks for.
    unsafe { install(libc::SIGSEGV, handler as usize, libc::SA_SIGINFO | libc::SA_RESETHAND) }
}

/// Also unblocks the signal, since a process inherits its parent's mask.
///
/// # Safety
/// `handler` is a function of the type that `flags` ask for.
unsafe fn install(signal: c_int, handler: usize, flags: c_int) {
    // SAFETY: all zeros is a valid action, and an empty set.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = handler;
        action.sa_flags = flags | libc::SA_ONSTACK;
        libc::sigaction(signal, &action, ptr::null_mut());

        let mut signals: libc::sigset_t = mem::zeroed();
        libc::sigaddset(&mut signals, signal);
        libc::sigprocmask(libc::SIG_UNBLOCK, &signals, ptr::null_mut());
    }
}
