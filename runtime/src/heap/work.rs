//! The stack of addresses that a collection has yet to visit.

use alloc::vec::Vec;

use emlc_abi::Header;

const USUAL_CAPACITY: usize = 1 << 12;

/// The stack's memory, which is kept between collections.
pub struct Work(Vec<usize>);

/// It lives in registers, and checks its room once for each record. Its items are in the spare capacity.
pub struct Stack<'a> {
    memory: &'a mut Vec<usize>,
    items: *mut usize,
    depth: usize,
    capacity: usize,
}

impl Work {
    pub fn new() -> Work {
        Work(Vec::with_capacity(USUAL_CAPACITY))
    }

    #[inline(always)]
    pub fn stack(&mut self) -> Stack<'_> {
        let (items, capacity) = (self.0.as_mut_ptr(), self.0.capacity());
        Stack { memory: &mut self.0, items, depth: 0, capacity }
    }

    pub fn shrink(&mut self) {
        self.0.shrink_to(USUAL_CAPACITY);
    }
}

impl Stack<'_> {
    /// Makes room for the fields of a narrow record.
    #[inline(always)]
    pub fn reserve_record(&mut self) {
        if self.depth + Header::NARROW_FIELDS > self.capacity {
            // SAFETY: that many items have been written.
            (self.items, self.capacity) = unsafe { grow(self.memory, self.depth) };
        }
    }

    /// # Safety
    /// Room has been reserved.
    #[inline(always)]
    pub unsafe fn push(&mut self, item: usize) {
        // SAFETY: the caller's promise.
        unsafe { self.items.add(self.depth).write(item) };
        self.depth += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Option<usize> {
        self.depth = self.depth.checked_sub(1)?;
        // SAFETY: the items below the depth have been written.
        Some(unsafe { self.items.add(self.depth).read() })
    }
}

#[cold]
unsafe fn grow(memory: &mut Vec<usize>, written: usize) -> (*mut usize, usize) {
    // SAFETY: the caller's promise.
    unsafe { memory.set_len(written) };
    memory.reserve(Header::NARROW_FIELDS);
    memory.clear();
    (memory.as_mut_ptr(), memory.capacity())
}
