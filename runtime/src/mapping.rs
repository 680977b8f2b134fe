//! Memory from the kernel. A page costs nothing until it is touched.

use core::ffi::c_int;
use core::mem;

/// A huge page. Mappings are multiples of it, which makes the kernel align them to it.
pub const GRANULE: usize = 2 << 20;

#[derive(Default)]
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
        const FLAGS: c_int = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_NORESERVE;
        let size = size.checked_next_multiple_of(GRANULE)?;
        let access = libc::PROT_READ | libc::PROT_WRITE;
        // SAFETY: without `MAP_FIXED`, a new mapping disturbs no other.
        let start = unsafe { libc::mmap(hint as _, size, access, FLAGS, -1, 0) };
        (start != libc::MAP_FAILED).then(|| Mapping { start: start as usize, size })
    }

    pub fn start(&self) -> usize {
        self.start
    }

    pub fn end(&self) -> usize {
        self.start + self.size
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Gives back what lies beyond `size`.
    pub fn truncate(&mut self, size: usize) {
        let size = size.next_multiple_of(GRANULE);
        if size < self.size {
            drop(Mapping { start: self.start + size, size: self.size - size });
            self.size = size;
        }
    }

    /// Makes room for `size` bytes, keeping the pages already touched. The mapping may move.
    pub fn reserve(&mut self, size: usize) -> Option<()> {
        let size = size.checked_next_multiple_of(GRANULE)?;
        if size <= self.size {
            return Some(());
        }
        // SAFETY: this mapping is ours, and the caller keeps no address in it.
        let moved = unsafe { libc::mremap(self.start as _, self.size, size, libc::MREMAP_MAYMOVE) };
        if moved == libc::MAP_FAILED {
            drop(mem::take(self));
            *self = Mapping::new(size)?;
        } else {
            (self.start, self.size) = (moved as usize, size);
        }
        prefer_huge_pages(self.start, self.size);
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
