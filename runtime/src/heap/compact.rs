//! The second half of a major collection: sliding live objects together, in their order.

use core::ops::Range;
use core::ptr;

use super::marks::Marks;
use crate::object::Object;

pub struct Compactor<'a> {
    marks: &'a Marks,
    space: Range<usize>,
    /// The objects before the first gap stay where they are.
    first_gap: usize,
}

impl<'a> Compactor<'a> {
    /// The marks' moves have been planned.
    pub fn new(marks: &'a Marks, space: Range<usize>) -> Self {
        Compactor { marks, first_gap: marks.next(space.start, false), space }
    }

    #[inline(always)]
    fn moves(&self, reference: usize) -> bool {
        reference.wrapping_sub(self.first_gap) < self.space.end - self.first_gap
    }

    /// # Safety
    /// The slot holds a reference, and is updated only once.
    #[inline(always)]
    pub unsafe fn update(&self, slot: *mut usize) {
        // SAFETY: the caller's promise.
        unsafe {
            if self.moves(*slot) {
                *slot = self.marks.destination(*slot);
            }
        }
    }

    /// # Safety
    /// The object is live, and is updated only once.
    #[inline(always)]
    pub unsafe fn update_object(&self, object: Object) {
        // SAFETY: the header says that these are references.
        object.for_each_reference(|index| unsafe { self.update(object.field(index)) });
    }

    /// Updates and moves every live object of the space.
    ///
    /// # Safety
    /// Every reference to them from elsewhere is updated too.
    #[inline(always)]
    pub unsafe fn slide(&self) {
        let (mut address, mut destination) = (self.space.start, self.space.start);
        while address < self.space.end {
            let run = address..self.marks.next(address, false);
            // SAFETY: live objects fill the run, and it moves down over what is dead or has moved.
            unsafe {
                while address < run.end {
                    let object = Object::at(address);
                    address += object.size();
                    self.update_object(object);
                }
                if destination != run.start {
                    ptr::copy(run.start as *const u8, destination as *mut u8, run.len());
                }
            }
            destination += run.len();
            address = self.marks.next(run.end, true);
        }
    }
}
