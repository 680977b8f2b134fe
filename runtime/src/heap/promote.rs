//! The minor collection: copying what is reachable in the nursery to the old space.
//!
//! The copy goes depth first, in the order of the fields. That puts a list or a tree in the
//! order in which programs walk it.

use alloc::vec::Vec;
use core::ptr;

use emlc_abi::{Header, WORD};

use super::nursery::Window;
use super::work::Work;
use crate::arch;
use crate::object::Object;

pub struct Promoter<'a> {
    young: Window,
    /// Where the next copy goes. There is room for the whole nursery.
    free: usize,
    /// Fields of copied records that still hold a young reference.
    slots: &'a mut Work,
    /// Copied sequences and wide records, whose references have not been looked at.
    objects: Vec<Object>,
}

impl<'a> Promoter<'a> {
    pub fn new(young: Window, free: usize, slots: &'a mut Work) -> Self {
        Promoter { young, free, slots, objects: Vec::new() }
    }

    /// Promotes everything that a slot reaches, but for what `finish` will.
    ///
    /// # Safety
    /// The slot holds a reference.
    #[inline(always)]
    pub unsafe fn root(&mut self, slot: *mut usize) {
        // SAFETY: the caller's promise.
        unsafe {
            if self.young.holds(*slot) {
                self.promote(slot);
            }
        }
    }

    /// Gives the end of the copies.
    pub fn finish(mut self) -> usize {
        while let Some(object) = self.objects.pop() {
            // SAFETY: the header says that these are references.
            object.for_each_reference(|index| unsafe { self.root(object.field(index)) });
        }
        self.free
    }

    /// The slot holds a young object.
    #[inline(always)]
    unsafe fn promote(&mut self, mut slot: *mut usize) {
        let (young, mut free) = (self.young, self.free);
        let mut slots = self.slots.stack();
        // SAFETY: each slot holds an object, whose header is intact or forwards it.
        unsafe {
            let mut from = *slot as *mut usize;
            loop {
                let header = Header(*from as u64);
                if header.is_forwarded() {
                    *slot = header.0 as usize;
                } else if header.is_narrow() {
                    let to = free as *mut usize;
                    (*to, *from, *slot) = (header.0 as usize, free, free);
                    let (fields, map) = (header.narrow_fields(), header.field_map());
                    free += WORD * (1 + fields);
                    slots.reserve_record();
                    // The first young field is next, and the others wait on the stack.
                    let mut first = None;
                    for index in (0..fields).rev() {
                        let (word, copy) = (*from.add(1 + index), to.add(1 + index));
                        *copy = word;
                        if map >> index & 1 != 0
                            && young.holds(word)
                            && let Some((later, object)) = first.replace((copy, word))
                        {
                            arch::prefetch(object);
                            slots.push(later as usize);
                        }
                    }
                    if let Some((field, object)) = first {
                        (slot, from) = (field, object as *mut usize);
                        continue;
                    }
                } else {
                    *slot = free;
                    free += copy_whole(Object::at(from as usize), free, &mut self.objects);
                }
                let Some(next) = slots.pop() else { break };
                slot = next as *mut usize;
                from = *slot as *mut usize;
            }
        }
        self.free = free;
    }
}

/// Moves a sequence or a wide record to where there is room for it, and gives its size.
#[inline(never)]
unsafe fn copy_whole(object: Object, to: usize, unscanned: &mut Vec<Object>) -> usize {
    let (header, size) = (object.header(), object.size());
    // SAFETY: the caller's promise.
    unsafe {
        ptr::copy_nonoverlapping(object.address() as *const u8, to as *mut u8, size);
        object.set_header(Header(to as u64));
        if !header.is_sequence() || header.holds_references() {
            unscanned.push(Object::at(to));
        }
    }
    size
}
