//! The slots outside the nursery that may hold young references.
//!
//! The write barrier appends to a log. A full log is folded into bitmaps, so that the set stays
//! small beside the heap however often a program stores without allocating.

use alloc::collections::BTreeMap;
use core::{mem, ptr, slice};

use emlc_abi::WORD;

use crate::fatal;
use crate::global::Global;
use crate::mapping::{GRANULE, Mapping};

/// The bytes that one bitmap covers.
const CARD: usize = u64::BITS as usize * WORD;

/// The barrier's view of the log: where it writes next, and the log's end.
pub static LOG: Global<[*mut usize; 2]> = Global::new([ptr::null_mut(); 2]);

pub struct Remembered {
    log: *mut usize,
    cards: BTreeMap<usize, u64>,
}

impl Remembered {
    pub fn new() -> Remembered {
        let log = Mapping::new(GRANULE).unwrap_or_else(|| fatal::out_of_memory()).leak();
        LOG.set([log, log + GRANULE].map(|address| address as *mut usize));
        Remembered { log: log as *mut usize, cards: BTreeMap::new() }
    }

    #[inline]
    pub fn insert(&mut self, slot: *mut usize) {
        let [next, end] = LOG.get();
        // SAFETY: the log is never left full.
        unsafe { next.write(slot as usize) };
        LOG.set([next.wrapping_add(1), end]);
        if next.wrapping_add(1) == end {
            self.fold();
        }
    }

    /// Empties the log. The slice is good until the next insertion.
    fn take_log<'a>(&mut self) -> &'a [usize] {
        let [next, end] = LOG.get();
        LOG.set([self.log, end]);
        // SAFETY: the entries before `next` have been written.
        unsafe { slice::from_raw_parts(self.log, next.offset_from_unsigned(self.log)) }
    }

    #[cold]
    pub fn fold(&mut self) {
        for run in self.take_log().chunk_by(|a, b| a / CARD == b / CARD) {
            let bits = run.iter().fold(0, |bits, slot| bits | 1 << (slot % CARD / WORD));
            *self.cards.entry(run[0] / CARD).or_default() |= bits;
        }
    }

    /// Empties the set. A slot may be visited more than once.
    #[inline(always)]
    pub fn drain(&mut self, mut visit: impl FnMut(*mut usize)) {
        self.take_log().iter().for_each(|&slot| visit(slot as *mut usize));
        for (card, mut bits) in mem::take(&mut self.cards) {
            while bits != 0 {
                visit((card * CARD + bits.trailing_zeros() as usize * WORD) as *mut usize);
                bits &= bits - 1;
            }
        }
    }
}
