//! Sequences too large to copy. They are old from birth, and are marked and swept.

use alloc::vec::Vec;
use core::ffi::c_int;

use emlc_abi::Header;

use crate::mapping;
use crate::object::Object;

/// `malloc` keeps this much freed memory for reuse, and no block of this size or more.
const REUSE_LIMIT: c_int = 32 << 20;

pub struct LargeObjects {
    addresses: Vec<usize>,
    bytes: usize,
}

impl LargeObjects {
    pub fn new() -> LargeObjects {
        // SAFETY: these only tune `malloc`, which would otherwise map and unmap each object.
        unsafe {
            libc::mallopt(libc::M_MMAP_THRESHOLD, REUSE_LIMIT);
            libc::mallopt(libc::M_TRIM_THRESHOLD, REUSE_LIMIT);
        }
        LargeObjects { addresses: Vec::new(), bytes: 0 }
    }

    pub fn bytes(&self) -> usize {
        self.bytes
    }

    pub fn objects(&self) -> impl Iterator<Item = Object> {
        // SAFETY: the list holds the blocks that have not been freed.
        self.addresses.iter().map(|&address| unsafe { Object::at(address) })
    }

    /// References start as immediates, and other elements are undefined.
    pub fn allocate(&mut self, header: Header) -> Option<usize> {
        let size = header.sequence_bytes();
        // SAFETY: any size may be asked for.
        let address = unsafe {
            if header.holds_references() { libc::calloc(size, 1) } else { libc::malloc(size) }
        } as usize;
        if address == 0 {
            return None;
        }
        mapping::prefer_huge_pages(address, size);
        // SAFETY: the block has the size that the header gives.
        unsafe { Object::at(address) }.set_header(header.as_large());
        self.addresses.push(address);
        self.bytes += size;
        Some(address)
    }

    /// Frees the objects that are not marked, and unmarks the rest.
    pub fn sweep(&mut self) {
        self.addresses.retain(|&address| {
            // SAFETY: the list holds the blocks that have not been freed.
            let object = unsafe { Object::at(address) };
            let header = object.header();
            if header.is_marked() {
                object.set_header(header.with_mark(false));
            } else {
                self.bytes -= header.sequence_bytes();
                // SAFETY: nothing reaches the block any longer.
                unsafe { libc::free(address as _) };
            }
            header.is_marked()
        });
    }
}
