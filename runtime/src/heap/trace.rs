//! Copying what is reachable.
//!
//! The copy goes depth first, in the order of the fields. That keeps a list or a tree in the
//! order in which programs walk it, and in which the next collection will read it.

use alloc::vec::Vec;
use core::ops::Range;
use core::ptr;

use emlc_abi::{Header, IMMEDIATE_LIMIT, WORD};

use super::nursery::Window;
use crate::arch;
use crate::object::Object;

/// What a collection has yet to visit. It is kept between collections for its capacity.
#[derive(Default)]
pub struct Work {
    /// Fields of copied records that still hold a reference to trace.
    slots: Vec<*mut usize>,
    /// Sequences and wide records, whose references have not been looked at.
    objects: Vec<Object>,
}

/// A minor collection moves what is young. A major one also moves the old space, and marks
/// large objects.
pub struct Tracer<'a, const MAJOR: bool> {
    pub young: Window,
    pub old: Range<usize>,
    /// Where the next copy goes. There is room for everything that can move.
    pub free: usize,
    pub work: &'a mut Work,
}

impl<const MAJOR: bool> Tracer<'_, MAJOR> {
    /// Traces everything that a slot reaches, but for what `finish` will.
    ///
    /// # Safety
    /// The slot holds a reference.
    #[inline(always)]
    pub unsafe fn root(&mut self, slot: *mut usize) {
        // SAFETY: the caller's promise.
        unsafe {
            if Self::concerns(self.young, *slot) {
                self.trace(slot);
            }
        }
    }

    /// Traces everything that an object's references reach, but for what `finish` will.
    pub fn scan(&mut self, object: Object) {
        // SAFETY: the header says that these are references.
        object.for_each_reference(|index| unsafe { self.root(object.field(index)) });
    }

    /// Gives the end of the copies.
    pub fn finish(mut self) -> usize {
        while let Some(object) = self.work.objects.pop() {
            self.scan(object);
        }
        self.work.slots.shrink_to(1 << 16);
        self.work.objects.shrink_to(1 << 16);
        self.free
    }

    #[inline(always)]
    fn concerns(young: Window, reference: usize) -> bool {
        if MAJOR { reference >= IMMEDIATE_LIMIT } else { young.holds(reference) }
    }

    /// The slot holds an object that concerns this collection.
    #[inline(never)]
    unsafe fn trace(&mut self, mut slot: *mut usize) {
        let (young, old) = (self.young, self.old.clone());
        let mut free = self.free;
        let (mut stack, mut capacity) = (self.work.slots.as_mut_ptr(), self.work.slots.capacity());
        let mut depth = 0;
        // SAFETY: each slot holds an object, whose header is intact or forwards it. The stack is
        // the vector's spare capacity, which is made sufficient before each record.
        unsafe {
            loop {
                let address = *slot;
                let header = Object::at(address).header();
                if header.is_forwarded() {
                    *slot = header.0 as usize;
                } else if MAJOR && !old.contains(&address) && !young.holds(address) {
                    self.mark(Object::at(address));
                } else if header.is_narrow() {
                    if depth + Header::NARROW_FIELDS >= capacity {
                        (stack, capacity) = self.grow_stack(depth);
                    }
                    let (from, to) = (address as *mut usize, free as *mut usize);
                    (*to, *from, *slot) = (header.0 as usize, free, free);
                    let map = header.field_map();
                    let mut index = (map | 1).ilog2() as usize;
                    free += WORD * (1 + index);
                    // Backwards, so that the first field is on top of the stack.
                    while index != 0 {
                        let word = *from.add(index);
                        *to.add(index) = word;
                        if map >> (index - 1) & 1 != 0 && Self::concerns(young, word) {
                            arch::prefetch(word);
                            *stack.add(depth) = to.add(index);
                            depth += 1;
                        }
                        index -= 1;
                    }
                } else {
                    *slot = free;
                    free += self.copy_whole(address, free);
                }
                if depth == 0 {
                    break;
                }
                depth -= 1;
                slot = *stack.add(depth);
            }
        }
        self.free = free;
    }

    /// Keeps the `depth` slots that have been written to the vector's spare capacity.
    #[cold]
    unsafe fn grow_stack(&mut self, depth: usize) -> (*mut *mut usize, usize) {
        let slots = &mut self.work.slots;
        // SAFETY: the caller has written that many.
        unsafe { slots.set_len(depth) };
        slots.reserve(2 * Header::NARROW_FIELDS);
        slots.clear();
        (slots.as_mut_ptr(), slots.capacity())
    }

    /// Moves a sequence or a wide record, and gives its size.
    #[inline(never)]
    unsafe fn copy_whole(&mut self, from: usize, to: usize) -> usize {
        // SAFETY: an object lies at `from`, and there is room for it at `to`.
        unsafe {
            let object = Object::at(from);
            let (header, size) = (object.header(), object.size());
            ptr::copy_nonoverlapping(from as *const u8, to as *mut u8, size);
            object.set_header(Header(to as u64));
            if !header.is_sequence() || header.holds_references() {
                self.work.objects.push(Object::at(to));
            }
            size
        }
    }

    /// The object is static or large.
    #[inline(always)]
    fn mark(&mut self, object: Object) {
        let header = object.header();
        if header.is_large() && !header.is_marked() {
            object.set_header(header.with_mark(true));
            self.work.objects.push(object);
        }
    }
}
