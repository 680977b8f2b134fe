//! Memory from the kernel. A page costs nothing until it is touched.

use core::ffi::c_int;
use core::mem;

/// A huge page. Mappings are multiples of it, which makes the kernel align them to it.
pub const GRANULE: usize = 2 << 20;

const ACCESS: c_int = libc::PROT_READ | libc::PROT_WRITE;
const FLAGS: c_int = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;

pub struct Mapping {
    start: usize,
    size: usize,
}

impl Mapping {
    pub fn new(size: usize) -> Option<Mapping> {
        Self::near(0, size)
    }

    /// Fails if the addresses are taken.
    pub fn at(start: usize, size: usize) -> Option<Mapping> {
        Self::near(start, size).filter(|mapping| mapping.start == start)
    }

    fn near(hint: usize, size: usize) -> Option<Mapping> {
        let size = size.checked_next_multiple_of(GRANULE)?;
        // SAFETY: without `MAP_FIXED`, a new mapping disturbs no other.
        let start = unsafe { libc::mmap(hint as _, size, ACCESS, FLAGS, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping { start: start as usize, size })
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// A mapping with no pages yet, which `resize` will put at `start`.
    pub fn empty(start: usize) -> Mapping {
        Mapping { start, size: 0 }
    }

    /// Grows or shrinks in place.
    pub fn resize(&mut self, size: usize) -> Option<()> {
        let size = size.checked_next_multiple_of(GRANULE)?;
        if size < self.size {
            drop(Mapping { start: self.start + size, size: self.size - size });
        } else if size > self.size {
            let added = size - self.size;
            prefer_huge_pages(Mapping::at(self.start + self.size, added)?.leak(), added);
        }
        self.size = size;
        Some(())
    }

    /// Keeps the memory for the rest of the process, and gives its start.
    pub fn leak(self) -> usize {
        mem::ManuallyDrop::new(self).start
    }
}

impl Drop for Mapping {
    fn drop(&mut self) {
        if self.size != 0 {
            // SAFETY: the range is ours, and its owner is done with it.
            unsafe { libc::munmap(self.start as _, self.size) };
        }
    }
}

/// Huge pages make both page faults and TLB misses rare. The kernel may decline.
pub fn prefer_huge_pages(start: usize, size: usize) {
    let (first, end) = (start.next_multiple_of(GRANULE), (start + size) / GRANULE * GRANULE);
    if first < end {
        // SAFETY: this advice changes no contents.
        unsafe { libc::madvise(first as _, end - first, libc::MADV_HUGEPAGE) };
    }
}

/// # Safety
/// The range is mapped, and its contents are not needed.
pub unsafe fn replace_by_huge_pages(start: usize, size: usize) {
    // SAFETY: the caller's promise.
    let fresh = unsafe { libc::mmap(start as _, size, ACCESS, FLAGS | libc::MAP_FIXED, -1, 0) };
    if size != 0 && fresh == libc::MAP_FAILED {
        crate::fatal::out_of_memory();
    }
    prefer_huge_pages(start, size);
}
