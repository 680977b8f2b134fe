//! Threads with room for deep recursion, on which a panic becomes a message.

use std::sync::mpsc;
use std::{env, fs, panic, thread};

use emlc_syntax::Code;

use crate::failure::{Failure, Outcome};

/// Enough for any tree that the parser accepts. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 2 << 30;

/// Under `ulimit -v`, most of the address space is left for the heap.
fn stack_bytes() -> usize {
    let limits = fs::read_to_string("/proc/self/limits").unwrap_or_default();
    let limit = limits.lines().find_map(|line| line.strip_prefix("Max address space"));
    let limit = limit.and_then(|rest| rest.split_whitespace().next()?.parse::<usize>().ok());
    limit.map_or(STACK_BYTES, |limit| STACK_BYTES.min(limit / 4))
}

pub fn guarded<T: Send>(work: impl Fn() -> Outcome<T> + Sync) -> Outcome<T> {
    let (panics, first_panic) = mpsc::channel();
    let with_backtrace = panic::take_hook();
    panic::set_hook(Box::new(move |panic| {
        if env::var_os("RUST_BACKTRACE").is_some_and(|wanted| wanted != "0") {
            with_backtrace(panic);
        }
        let place = panic.location().map(|place| format!(" (at {place})")).unwrap_or_default();
        panics.send(format!("{}{place}", panic.payload_as_str().unwrap_or("panic"))).ok();
    }));
    thread::scope(|scope| {
        // A machine with little memory refuses even to reserve the full size.
        let spawn =
            |bytes| thread::Builder::new().stack_size(bytes).spawn_scoped(scope, &work).ok();
        let largest = stack_bytes();
        let worker = [largest, largest / 4, largest / 32].into_iter().find_map(spawn);
        let worker = worker.ok_or_else(cannot_start)?;
        worker
            .join()
            .unwrap_or_else(|_| Err(Failure::internal(first_panic.try_recv().unwrap_or_default())))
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
