//! When to collect, and how much memory to use.
//!
//! A minor collection promotes all that survives in the nursery to the end of the old space. A
//! major collection follows a minor one, and compacts the old space in place.

use core::ops::Range;
use core::ptr;

use emlc_abi::{Header, Part, WORD};

use super::compact::Compactor;
use super::large::LargeObjects;
use super::marks::{Marker, Marks};
use super::nursery::Nursery;
use super::promote::Promoter;
use super::remembered::Remembered;
use super::statistics::Statistics;
use super::work::Work;
use crate::mapping::Mapping;
use crate::object::Object;
use crate::settings::{Settings, Size};
use crate::stack::{self, Frame};
use crate::{fatal, os, program};

/// The least growth of the old generation between major collections.
const MIN_GROWTH: usize = 8 << 20;
const LARGE_SIZE: usize = 1 << 20;

pub struct Heap {
    pub nursery: Nursery,
    pub remembered: Remembered,
    pub statistics: Statistics,
    old: Mapping,
    old_bytes: usize,
    large: LargeObjects,
    /// A major collection is due when the old space and large objects hold more than this.
    threshold: usize,
    min_growth: usize,
    limit: usize,
    work: Work,
    marks: Marks,
}

impl Heap {
    pub fn new(settings: &Settings) -> Heap {
        let nursery = Nursery::new(settings);
        let min_growth = MIN_GROWTH
            .min(settings.nursery.map_or(usize::MAX, |size| size.saturating_mul(8)))
            .min(settings.max_heap / 8);
        Heap {
            old: Mapping::empty(nursery.next_window()),
            nursery,
            remembered: Remembered::new(),
            statistics: Statistics::new(settings.statistics),
            old_bytes: 0,
            large: LargeObjects::new(),
            threshold: min_growth,
            min_growth,
            limit: settings.max_heap,
            work: Work::new(),
            marks: Marks::default(),
        }
    }

    /// Empties the nursery, which is in use up to `pointer`, and gives the new pointer.
    ///
    /// # Safety
    /// `frame` is that of a stub that generated code has called.
    pub unsafe fn collect(&mut self, frame: *mut Frame, pointer: usize, major: bool) -> usize {
        // SAFETY: the caller's promise. The processor has what generated code needs.
        unsafe {
            self.minor(frame, pointer - self.nursery.start());
            if major || self.held() > self.threshold {
                self.major(frame);
            }
        }
        self.nursery.start()
    }

    /// The size of the old generation.
    fn held(&self) -> usize {
        self.old_bytes + self.large.bytes()
    }

    fn old_space(&self) -> Range<usize> {
        self.old.start()..self.old.start() + self.old_bytes
    }

    unsafe fn minor(&mut self, frame: *mut Frame, young_bytes: usize) {
        let started = os::now();
        if self.old_bytes + young_bytes > self.old.size() {
            self.old.resize(self.old_bytes + young_bytes).unwrap_or_else(|| fatal::out_of_memory());
        }
        let start = self.old_space().end;
        let mut promoter = Promoter::new(self.nursery.window(), start, &mut self.work);
        // SAFETY: these slots hold references.
        unsafe {
            stack::visit_roots(frame, false, |slot| promoter.root(slot));
            self.remembered.drain(|slot| promoter.root(slot));
        }
        let promoted = promoter.finish() - start;
        self.old_bytes += promoted;
        self.nursery.adapt(promoted);
        self.statistics.allocated += young_bytes;
        self.statistics.minor.record(started, promoted);
    }

    #[cfg_attr(target_arch = "x86_64", target_feature(enable = "popcnt"))]
    unsafe fn major(&mut self, frame: *mut Frame) {
        let (started, space) = (os::now(), self.old_space());
        self.marks.reset(space.clone());
        let mut marker = Marker::new(&mut self.marks, &mut self.work);
        // SAFETY: roots hold references.
        unsafe { visit_all_roots(frame, |slot| marker.root(*slot)) };
        marker.finish();
        self.work.shrink();
        self.large.sweep();
        let live_bytes = self.marks.plan_moves() - space.start;
        // While a program builds up its data there is too little garbage to pay for a move.
        if live_bytes < self.old_bytes / 8 * 7 || self.held() > self.limit / 2 {
            let compactor = Compactor::new(&self.marks, space);
            // SAFETY: these are all the references there are, each once.
            unsafe {
                visit_all_roots(frame, |slot| compactor.update(slot));
                self.large.objects().for_each(|object| compactor.update_object(object));
                compactor.slide();
            }
            self.old_bytes = live_bytes;
        }
        self.plan(live_bytes + self.large.bytes(), stack::depth(frame));
        self.statistics.major.record(started, live_bytes);
    }

    /// After a major collection, decides on the next, and gives back what is not needed till then.
    fn plan(&mut self, live: usize, stack: usize) {
        self.statistics.max_live = self.statistics.max_live.max(live);
        if self.room() <= live / 32 {
            self.exhausted();
        }
        let growth =
            (live / 4 * 5 + stack).max(self.min_growth).max(self.nursery.size()).min(self.room());
        self.threshold = (live + growth).max(self.held() + growth / 2);
        // Pages are dear to fault in again, so only a space that is far too large shrinks.
        let needed = self.threshold + self.nursery.size();
        if self.old.size() / 4 > needed.max(MIN_GROWTH) {
            self.old.resize(needed);
        }
    }

    /// What the limit leaves.
    fn room(&self) -> usize {
        self.limit.saturating_sub(self.held())
    }

    fn exhausted(&self) -> ! {
        let limit = Size(self.limit);
        fatal::exit(format_args!(
            "out of memory: the heap needs more than {limit} (EML_MAX_HEAP sets the limit)"
        ))
    }

    /// Gives a new sequence, and the allocation pointer, which is not beyond the nursery's limit.
    ///
    /// # Safety
    /// As for `collect`.
    pub unsafe fn allocate(
        &mut self,
        header: Header,
        frame: *mut Frame,
        mut pointer: usize,
    ) -> (usize, usize) {
        let size = header.sequence_bytes();
        let large = size > LARGE_SIZE.min(self.nursery.size() / 4);
        let major = large && (self.held() + size > self.threshold || size > self.room());
        // SAFETY: the caller's promise. A new object in the nursery ends within its limit.
        unsafe {
            if major || pointer + if large { 0 } else { size } > self.nursery.limit() {
                pointer = self.collect(frame, pointer, major);
            }
            if large {
                return (self.allocate_large(header), pointer);
            }
            Object::at(pointer).set_header(header);
            if header.holds_references() {
                ptr::write_bytes(Object::at(pointer).field(0), 0, header.length());
            }
        }
        (pointer, pointer + size)
    }

    fn allocate_large(&mut self, header: Header) -> usize {
        let size = header.sequence_bytes();
        if size > self.room() {
            self.exhausted();
        }
        let address = self.large.allocate(header).unwrap_or_else(|| fatal::out_of_memory());
        self.nursery.window().assert_outside(address, size);
        self.statistics.allocated += size;
        address
    }
}

/// Visits each slot of the stack, the globals and the mutable statics that holds a reference.
#[inline(always)]
unsafe fn visit_all_roots(frame: *mut Frame, mut visit: impl FnMut(*mut usize)) {
    // SAFETY: the caller passes a stub's frame, and the mutable statics lie end to end.
    unsafe {
        stack::visit_roots(frame, true, &mut visit);
        program::extent(Part::Globals).step_by(WORD).for_each(|slot| visit(slot as *mut usize));
        let mut statics = program::extent(Part::MutableStatics);
        while !statics.is_empty() {
            let object = Object::at(statics.start);
            object.for_each_reference(|index| visit(object.field(index)));
            statics.start += object.size();
        }
    }
}
