//! Reading an object by its header alone.

use core::ops::Range;

use emlc_abi::{Header, WORD};

use crate::program;

/// The address of an object that has not been moved away.
#[derive(Clone, Copy)]
pub struct Object(*mut usize);

impl Object {
    /// # Safety
    /// An object lies there for as long as the result is used.
    #[inline(always)]
    pub unsafe fn at(address: usize) -> Object {
        Object(address as *mut usize)
    }

    pub fn address(self) -> usize {
        self.0 as usize
    }

    #[inline(always)]
    pub fn header(self) -> Header {
        // SAFETY: an object starts with its header.
        Header(unsafe { self.0.read() } as u64)
    }

    #[inline(always)]
    pub fn set_header(self, header: Header) {
        // SAFETY: an object starts with its header.
        unsafe { self.0.write(header.0 as usize) }
    }

    #[inline(always)]
    pub fn field(self, index: usize) -> *mut usize {
        self.0.wrapping_add(1 + index)
    }

    /// Its size in bytes, with the header.
    #[inline(always)]
    pub fn size(self) -> usize {
        let header = self.header();
        if header.is_narrow() {
            WORD * (1 + header.narrow_fields())
        } else if header.is_sequence() {
            header.sequence_bytes()
        } else {
            WORD * (1 + program::layout(header.layout()).0)
        }
    }

    /// Visits, in order, the index of each field or element that is a reference.
    #[inline(always)]
    pub fn for_each_reference(self, mut visit: impl FnMut(usize)) {
        let header = self.header();
        if header.is_narrow() {
            let mut rest = header.field_map();
            while rest & (rest - 1) != 0 {
                visit(rest.trailing_zeros() as usize);
                rest &= rest - 1;
            }
        } else if !header.is_sequence() {
            program::layout(header.layout()).1.iter().for_each(|&index| visit(index as usize));
        } else if header.holds_references() {
            (0..header.length()).for_each(visit);
        }
    }

    /// The bytes after the header that hold its contents.
    pub fn contents(self) -> Range<usize> {
        let header = self.header();
        let size = if header.is_sequence() { header.element_bytes() } else { self.size() - WORD };
        self.field(0) as usize..self.field(0) as usize + size
    }
}
