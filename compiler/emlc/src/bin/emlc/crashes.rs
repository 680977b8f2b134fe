//! Keeps a panic or a failed allocation from looking like a crash.

use std::sync::{Arc, OnceLock};
use std::{env, panic};

use signal_hook::consts::SIGABRT;
use signal_hook::flag;

use crate::failure::PROGRAM_ERROR;

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

/// Where in emlc's own source it was.
pub fn first_panic() -> Option<&'static String> {
    FIRST_PANIC.get()
}

pub fn intercept() {
    let with_backtrace = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if env::var_os("RUST_BACKTRACE").is_some_and(|wanted| wanted != "0") {
            with_backtrace(panic);
        }
        panic.location().map(|place| FIRST_PANIC.set(place.to_string()));
    }));
    // Rust reports a failed allocation and aborts. Under a limit that is no crash, so no core is dumped.
    if emlc::memory_limit().is_some() {
        flag::register_conditional_shutdown(SIGABRT, PROGRAM_ERROR.into(), Arc::new(true.into()))
            .ok();
    }
}
