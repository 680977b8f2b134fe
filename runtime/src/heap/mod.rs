//! A precise, moving, generational collector, and the ways into it.

mod collector;
mod compact;
mod large;
mod marks;
mod nursery;
mod promote;
mod remembered;
mod statistics;
mod work;

use core::ptr;

use emlc_abi::{Header, WORD};

use self::collector::Heap;
pub use self::remembered::LOG;
use crate::global::Global;
use crate::settings::Settings;
use crate::stack::Frame;

static HEAP: Global<Option<Heap>> = Global::new(None);

/// The result of `eml_allocate`, which has no register to give it in.
#[unsafe(export_name = "eml_allocated")]
static ALLOCATED: Global<usize> = Global::new(0);

fn with_heap<T>(action: impl FnOnce(&mut Heap) -> T) -> T {
    // SAFETY: the heap never calls the program or the functions of this file.
    action(unsafe { HEAP.borrow() }.as_mut().expect("the heap is made at start-up"))
}

/// Gives the first allocation pointer.
pub fn create(settings: &Settings) -> usize {
    let heap = Heap::new(settings);
    let pointer = heap.nursery.start();
    // SAFETY: nothing else has started.
    unsafe { *HEAP.borrow() = Some(heap) };
    pointer
}

/// Reports the statistics, if they were asked for. The program is ending normally.
pub fn finish() {
    with_heap(|heap| heap.statistics.report(heap.nursery.size()));
}

/// The time spent collecting so far.
#[unsafe(no_mangle)]
extern "C" fn eml_collector_time() -> i64 {
    with_heap(|heap| heap.statistics.nanoseconds() as i64)
}

/// # Safety
/// Only the stub of the same name calls this, and likewise the next two.
pub unsafe extern "C" fn collect(_: usize, frame: *mut Frame, pointer: usize) -> usize {
    // SAFETY: the stub passes its frame.
    with_heap(|heap| unsafe { heap.collect(frame, pointer, false) })
}

pub unsafe extern "C" fn allocate(header: u64, frame: *mut Frame, pointer: usize) -> usize {
    // SAFETY: the stub passes its frame.
    let (object, pointer) =
        with_heap(|heap| unsafe { heap.allocate(Header(header), frame, pointer) });
    ALLOCATED.set(object);
    pointer
}

pub extern "C" fn fold_remembered(_: usize, _: *mut Frame, pointer: usize) -> usize {
    with_heap(|heap| heap.remembered.fold());
    pointer
}

/// `memmove`, with the write barrier.
#[unsafe(no_mangle)]
unsafe extern "C" fn eml_copy_references(target: *mut usize, source: *const usize, bytes: usize) {
    let count = bytes / WORD;
    // SAFETY: generated code passes ranges of two sequences of references.
    with_heap(|heap| unsafe {
        ptr::copy(source, target, count);
        let young = heap.nursery.window();
        if !young.holds(target as usize) {
            let slots = (0..count).map(|index| target.add(index));
            slots.filter(|&slot| young.holds(*slot)).for_each(|slot| heap.remembered.insert(slot));
        }
    });
}
