//! Threads with room for deep recursion, on which a panic becomes a diagnostic.

use std::cell::Cell;
use std::sync::{LazyLock, Mutex};
use std::{fs, thread};

use emlc_syntax::{Code, Diagnostic, abort};
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Fallible, unplaced};

/// Enough for the longest chain that the parser accepts. Only the pages that are touched cost memory.
const STACK_BYTES: usize = 2 << 30;

thread_local! {
    /// The threads that help this one, and end when it does.
    static POOL: Cell<Option<ThreadPool>> = const { Cell::new(None) };
}

static MEMORY_LIMIT: LazyLock<Option<usize>> = LazyLock::new(|| {
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let limit = |name| {
        let rest = limits.lines().find_map(|line| line.strip_prefix(name))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    ["Max address space", "Max data size"].into_iter().filter_map(limit).min()
});

/// The bytes that `ulimit -v` or `ulimit -d` allows, if less than everything.
pub fn memory_limit() -> Option<usize> {
    *MEMORY_LIMIT
}

/// Under a limit, most of the memory is left for the heap.
fn stack_bytes() -> usize {
    memory_limit().map_or(STACK_BYTES, |limit| STACK_BYTES.min(limit / 4))
}

/// Runs `work` on a new thread whose stack suits the compiler, and waits for it. On a smaller
/// stack, a deeply nested program is refused sooner.
pub fn on_big_stack<T: Send>(work: impl FnOnce() -> T + Send) -> Fallible<T> {
    // A thread that fails to start drops its closure, so the closure only borrows the work.
    let waiting = Mutex::new(Some(work));
    let take = || waiting.lock().ok()?.take();
    let work = || abort::contained(take().expect("only one thread starts"));
    thread::scope(|scope| {
        // A machine with little memory refuses even to reserve the full size.
        let spawn = |bytes| thread::Builder::new().stack_size(bytes).spawn_scoped(scope, work).ok();
        let largest = stack_bytes();
        let worker = [largest, largest / 4, largest / 32].into_iter().find_map(spawn);
        worker.ok_or_else(cannot_start)?.join().expect("its panics are contained")
    })
}

/// Gives the calling thread helpers to optimise and generate code with, unless it is in a pool
/// already. Rayon's global pool would not do: it can be set up only once, and by anyone.
pub fn join_pool() -> Fallible<()> {
    if rayon::current_thread_index().is_none() {
        let threads = thread::available_parallelism().map_or(1, usize::from);
        let pool = ThreadPoolBuilder::new().use_current_thread();
        let pool = pool.stack_size(stack_bytes() / 4 / threads).build();
        POOL.set(Some(pool.map_err(|_| cannot_start())?));
    }
    Ok(())
}

fn cannot_start() -> Box<Diagnostic> {
    let message = "cannot start a thread: the limit on memory or on processes is too low";
    unplaced(Code::LimitExceeded, message)
}
