//! The runtime's own memory comes from `malloc`.

use core::alloc::{GlobalAlloc, Layout};

use crate::fatal;

struct Malloc;

#[global_allocator]
static ALLOCATOR: Malloc = Malloc;

const MALLOC_ALIGNMENT: usize = 16;

fn or_exhausted(block: *mut libc::c_void) -> *mut u8 {
    if block.is_null() {
        fatal::out_of_memory();
    }
    block.cast()
}

// SAFETY: `malloc` gives distinct blocks of the size asked for, and their alignment is checked.
unsafe impl GlobalAlloc for Malloc {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        assert!(layout.align() <= MALLOC_ALIGNMENT);
        // SAFETY: any size may be asked for.
        or_exhausted(unsafe { libc::malloc(layout.size()) })
    }

    unsafe fn dealloc(&self, block: *mut u8, _: Layout) {
        // SAFETY: the caller had the block from this allocator.
        unsafe { libc::free(block.cast()) }
    }

    unsafe fn realloc(&self, block: *mut u8, _: Layout, size: usize) -> *mut u8 {
        // SAFETY: the caller had the block from this allocator.
        or_exhausted(unsafe { libc::realloc(block.cast(), size) })
    }
}
