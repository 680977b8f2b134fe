//! Where objects are born.

use core::mem;

use emlc_abi::{NURSERY_WINDOW_BITS, Part, WORD};

use crate::mapping::{self, GRANULE, Mapping};
use crate::settings::Settings;
use crate::{fatal, program};

/// It starts small enough to stay in the processor's cache, and grows if much survives.
const MIN_SIZE: usize = 1 << 20;
const MAX_SIZE: usize = 16 << 20;
const MAX_FIXED_SIZE: usize = 1 << 30;

/// The windows to try lie far above the executable, and far below where the kernel maps memory.
const WINDOWS: core::ops::Range<usize> = 8..64;

pub struct Nursery {
    /// The middle of its window. Generated code may allocate a little beyond.
    limit: usize,
    size: usize,
    min_size: usize,
    max_size: usize,
    /// The bytes promoted at the present size.
    promoted: usize,
    has_huge_pages: bool,
}

impl Nursery {
    pub fn new(settings: &Settings) -> Nursery {
        let (min_size, max_size) = match settings.nursery {
            Some(size) => [size.min(MAX_FIXED_SIZE) / WORD * WORD; 2].into(),
            None => {
                let share = (settings.address_space.min(settings.max_heap) / 16).max(1 << 16);
                let max_size = MAX_SIZE.min(1 << share.ilog2());
                (MIN_SIZE.min(max_size), max_size)
            }
        };
        let below = max_size.next_multiple_of(GRANULE);
        let limit = WINDOWS
            .map(|window| (2 * window + 1) << (NURSERY_WINDOW_BITS - 1))
            .find(|limit| {
                Mapping::at(limit - below, below + overrun()).map(Mapping::leak).is_some()
            })
            .unwrap_or_else(|| fatal::out_of_memory());
        Nursery { limit, size: min_size, min_size, max_size, promoted: 0, has_huge_pages: false }
    }

    pub fn start(&self) -> usize {
        self.limit - self.size
    }

    pub fn limit(&self) -> usize {
        self.limit
    }

    pub fn size(&self) -> usize {
        self.size
    }

    /// Free addresses, where the old space can grow in place.
    pub fn next_window(&self) -> usize {
        self.limit.next_multiple_of(1 << NURSERY_WINDOW_BITS)
    }

    pub fn window(&self) -> Window {
        Window(self.limit >> NURSERY_WINDOW_BITS)
    }

    /// Resizes the empty nursery, after `survived` bytes of it were promoted.
    pub fn adapt(&mut self, survived: usize) {
        if !mem::replace(&mut self.has_huge_pages, true) {
            // Not from the start, since clearing one takes longer than a short program runs.
            let below = self.max_size.next_multiple_of(GRANULE);
            // SAFETY: the nursery is empty.
            unsafe { mapping::replace_by_huge_pages(self.limit - below, below) };
        }
        self.promoted += survived;
        // New pages cost about as much as promoting their size, so growth waits for that.
        if survived > self.size / 32 && self.promoted > self.size {
            (self.size, self.promoted) = ((self.size * 2).min(self.max_size), 0);
        } else if survived < self.size / 1024 {
            self.size = (self.size / 2).max(self.min_size);
        }
    }
}

fn overrun() -> usize {
    program::extent(Part::Overrun).len()
}

/// The addresses that count as young.
#[derive(Clone, Copy)]
pub struct Window(usize);

impl Window {
    #[inline(always)]
    pub fn holds(self, address: usize) -> bool {
        address >> NURSERY_WINDOW_BITS == self.0
    }

    /// Checks that other memory of the heap does not pass for young.
    pub fn assert_outside(self, start: usize, size: usize) {
        let windows = start >> NURSERY_WINDOW_BITS..=(start + size) >> NURSERY_WINDOW_BITS;
        assert!(!windows.contains(&self.0), "the heap has grown into the nursery's addresses");
    }
}
