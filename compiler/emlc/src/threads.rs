//! Threads with room for deep recursion, on which a panic becomes a message.

use std::sync::{Arc, LazyLock, OnceLock};
use std::{env, fs, panic, thread};

use emlc_syntax::{Code, abort};
use signal_hook::consts::SIGABRT;
use signal_hook::flag;

use crate::failure::{Failure, Outcome, PROGRAM_ERROR};

/// Enough for the longest chain that the parser accepts. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 2 << 30;

static FIRST_PANIC: OnceLock<String> = OnceLock::new();

/// What `ulimit -v` or `ulimit -d` allows, if less than everything.
static MEMORY_LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let limit = |name| {
        let rest = limits.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    ["Max address space", "Max data size"].into_iter().filter_map(limit).min()
});

/// Under a limit, most of the memory is left for the heap.
fn stack_bytes() -> usize {
    MEMORY_LIMIT.map_or(STACK_BYTES, |limit| STACK_BYTES.min(limit / 4))
}

/// Where in emlc's own source it was.
pub fn first_panic() -> Option<&'static String> {
    FIRST_PANIC.get()
}

pub fn guarded<T: Send>(work: impl Fn() -> Outcome<T> + Sync) -> Outcome<T> {
    let with_backtrace = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if env::var_os("RUST_BACKTRACE").is_some_and(|wanted| wanted != "0") {
            with_backtrace(panic);
        }
        panic.location().map(|place| FIRST_PANIC.set(place.to_string()));
    }));
    // Rust reports a failed allocation and aborts. Under a limit that is no crash, so no core is dumped.
    if MEMORY_LIMIT.is_some() {
        flag::register_conditional_shutdown(SIGABRT, PROGRAM_ERROR.into(), Arc::new(true.into()))
            .ok();
    }
    let work = || abort::contained(&work).unwrap_or_else(|error| Err(Failure::of(*error)));
    thread::scope(|scope| {
        // A machine with little memory refuses even to reserve the full size.
        let spawn = |bytes| thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).ok();
        let largest = stack_bytes();
        let worker = [largest, largest / 4, largest / 32].into_iter().find_map(spawn);
        worker.ok_or_else(cannot_start)?.join().expect("its panics are contained")
    })
}

/// Starts the threads that optimise and generate code. The calling thread is one of them.
pub fn start_pool() -> Outcome<()> {
    let threads = thread::available_parallelism().map_or(1, usize::from);
    let pool = rayon::ThreadPoolBuilder::new().use_current_thread();
    pool.stack_size(stack_bytes() / 4 / threads).build_global().map_err(|_| cannot_start())
}

fn cannot_start() -> Failure {
    let message = "cannot start a thread: the limit on memory or on processes is too low";
    Failure::new(Code::LimitExceeded, message)
}
