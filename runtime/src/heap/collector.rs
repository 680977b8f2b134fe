//! When to collect, and how much memory to use.
//!
//! A minor collection promotes all that survives in the nursery to the end of the old space. A
//! major collection copies both into a new old space.

use core::{mem, ptr};

use emlc_abi::{Header, Part, WORD};

use super::large::LargeObjects;
use super::nursery::Nursery;
use super::remembered::Remembered;
use super::statistics::{self, Statistics};
use super::trace::{Tracer, Work};
use crate::mapping::Mapping;
use crate::object::Object;
use crate::settings::{Settings, Size};
use crate::stack::{self, Frame};
use crate::{fatal, program};

/// The least growth of the old generation between major collections.
const MIN_GROWTH: usize = 24 << 20;
const LARGE_SIZE: usize = 128 << 10;

pub struct Heap {
    pub nursery: Nursery,
    pub remembered: Remembered,
    pub statistics: Statistics,
    old: Mapping,
    old_bytes: usize,
    /// Pages of the previous old space, kept for the next one to save faulting them in.
    spare: Mapping,
    large: LargeObjects,
    /// A major collection is due when the old space and large objects hold more than this.
    threshold: usize,
    min_growth: usize,
    limit: usize,
    work: Work,
}

impl Heap {
    pub fn new(settings: &Settings) -> Heap {
        let nursery = Nursery::new(settings);
        let min_growth = MIN_GROWTH
            .min(settings.nursery.map_or(usize::MAX, |size| size.saturating_mul(8)))
            .min(settings.max_heap.min(settings.address_space) / 8);
        Heap {
            nursery,
            remembered: Remembered::new(),
            statistics: Statistics::default(),
            old: Mapping::default(),
            old_bytes: 0,
            spare: Mapping::default(),
            large: LargeObjects::default(),
            threshold: min_growth,
            min_growth,
            limit: settings.max_heap,
            work: Work::default(),
        }
    }

    /// Empties the nursery, which is in use up to `pointer`, and gives the new pointer.
    ///
    /// # Safety
    /// `frame` is that of a stub that generated code has called.
    pub unsafe fn collect(&mut self, frame: *mut Frame, pointer: usize, major: bool) -> usize {
        let started = statistics::now();
        let young_bytes = pointer - self.nursery.start();
        self.statistics.allocated += young_bytes;
        let fits = self.old_bytes + young_bytes <= self.old.size();
        if major || !fits || self.old_bytes + self.large.bytes() > self.threshold {
            // SAFETY: the caller's promise.
            unsafe { self.major(frame, young_bytes) };
            self.statistics.major.record(started, self.old_bytes);
        } else {
            // SAFETY: the caller's promise.
            let promoted = unsafe { self.minor(frame) };
            self.nursery.adapt(promoted);
            self.statistics.minor.record(started, promoted);
        }
        self.nursery.start()
    }

    fn tracer<const MAJOR: bool>(&mut self, free: usize) -> (Tracer<'_, MAJOR>, &mut Remembered) {
        let (young, old) = (self.nursery.window(), self.old.start()..self.old.end());
        (Tracer { young, old, free, work: &mut self.work }, &mut self.remembered)
    }

    unsafe fn minor(&mut self, frame: *mut Frame) -> usize {
        let start = self.old.start() + self.old_bytes;
        let (mut tracer, remembered) = self.tracer::<false>(start);
        // SAFETY: these slots hold references.
        unsafe {
            stack::visit_roots(frame, false, |slot| tracer.root(slot));
            remembered.drain(|slot| tracer.root(slot));
        }
        let promoted = tracer.finish() - start;
        self.old_bytes += promoted;
        promoted
    }

    unsafe fn major(&mut self, frame: *mut Frame, young_bytes: usize) {
        let space = self.new_space(self.old_bytes + young_bytes, stack::depth(frame));
        let (mut tracer, remembered) = self.tracer::<true>(space.start());
        remembered.clear();
        // SAFETY: these slots hold references, and the mutable statics lie end to end.
        unsafe {
            stack::visit_roots(frame, true, |slot| tracer.root(slot));
            for slot in program::extent(Part::Globals).step_by(WORD) {
                tracer.root(slot as *mut usize);
            }
            let mut statics = program::extent(Part::MutableStatics);
            while !statics.is_empty() {
                tracer.scan(Object::at(statics.start));
                statics.start += Object::at(statics.start).size();
            }
        }
        self.old_bytes = tracer.finish() - space.start();
        self.large.sweep();
        self.spare = mem::replace(&mut self.old, space);
        self.plan(stack::depth(frame));
    }

    /// Room for `survivors`, and if possible for what is promoted until the next major collection.
    fn new_space(&mut self, survivors: usize, stack: usize) -> Mapping {
        let mut space = mem::take(&mut self.spare);
        let mut growth = self.growth(survivors + self.large.bytes() + stack);
        while space.reserve(survivors + growth + self.nursery.max_contents()).is_none() {
            if growth <= survivors / 8 {
                fatal::out_of_memory();
            }
            growth /= 2;
        }
        self.nursery.window().assert_outside(space.start(), space.size());
        space
    }

    /// With its copy, an old generation that has grown this much is within 3 times the live data.
    fn growth(&self, live: usize) -> usize {
        (live / 8 * 7).max(self.min_growth)
    }

    /// After a major collection, decides on the next, and gives back what is not needed till then.
    fn plan(&mut self, stack: usize) {
        let live = self.old_bytes + self.large.bytes();
        self.statistics.max_live = self.statistics.max_live.max(live);
        let room = self.room() / 2;
        if room <= self.old_bytes / 16 {
            self.exhausted();
        }
        let growth = self.growth(live + stack).min(room);
        self.threshold = live + growth;
        self.old.truncate(self.old_bytes + growth + self.nursery.max_contents());
        self.spare.truncate(self.old_bytes.max(MIN_GROWTH));
    }

    /// What the limit leaves. The old space counts twice, for its copy.
    fn room(&self) -> usize {
        self.limit.saturating_sub(2 * self.old_bytes + self.large.bytes())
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
        let large = size > LARGE_SIZE.min(self.nursery.size() / 2);
        let held = self.old_bytes + self.large.bytes();
        let major = large && (held + size > self.threshold || size > self.room());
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
