//! The first half of a major collection: finding what is live.

use alloc::vec::Vec;
use core::ops::Range;

use emlc_abi::{IMMEDIATE_LIMIT, WORD};

use super::work::Work;
use crate::arch;
use crate::object::Object;

const GROUP_WORDS: usize = u64::BITS as usize;

/// A bit for each word of the old space, set in every word of a live object.
#[derive(Default)]
pub struct Marks {
    space: Range<usize>,
    /// They cover the space, and one more follows.
    groups: Vec<Group>,
}

#[derive(Clone, Copy, Default)]
struct Group {
    bits: u64,
    /// Where its first live word will move to.
    destination: usize,
}

impl Marks {
    pub fn reset(&mut self, space: Range<usize>) {
        self.groups.clear();
        self.groups.reserve_exact(space.len() / WORD / GROUP_WORDS + 2);
        self.groups.resize(space.len() / WORD / GROUP_WORDS + 2, Group::default());
        self.space = space;
    }

    /// The index of an address's group, and of its bit there.
    #[inline(always)]
    fn locate(&self, address: usize) -> (usize, usize) {
        let word = (address - self.space.start) / WORD;
        (word / GROUP_WORDS, word % GROUP_WORDS)
    }

    #[inline(always)]
    fn address(&self, group: usize, bit: u32) -> usize {
        self.space.start + (group * GROUP_WORDS + bit as usize) * WORD
    }

    #[inline(always)]
    fn is_set(&self, address: usize) -> bool {
        let (group, bit) = self.locate(address);
        self.groups[group].bits >> bit & 1 != 0
    }

    #[inline(always)]
    fn set(&mut self, address: usize, mut words: usize) {
        let (mut group, mut bit) = self.locate(address);
        while bit + words >= GROUP_WORDS {
            self.groups[group].bits |= !0 << bit;
            (group, words, bit) = (group + 1, words - (GROUP_WORDS - bit), 0);
        }
        self.groups[group].bits |= ((1 << words) - 1) << bit;
    }

    /// Works out where the live words will go, and gives the end of them all.
    #[inline(always)]
    pub fn plan_moves(&mut self) -> usize {
        let mut destination = self.space.start;
        for group in &mut self.groups {
            group.destination = destination;
            destination += group.bits.count_ones() as usize * WORD;
        }
        destination
    }

    #[inline(always)]
    pub fn destination(&self, address: usize) -> usize {
        let (group, bit) = self.locate(address);
        let Group { bits, destination } = self.groups[group];
        destination + (bits & ((1 << bit) - 1)).count_ones() as usize * WORD
    }

    /// The first word from `address` on that is live or dead as asked, or else the space's end.
    #[inline(always)]
    pub fn next(&self, address: usize, live: bool) -> usize {
        let (first, bit) = self.locate(address);
        let mut wanted = !0 << bit;
        for (index, group) in (first..).zip(&self.groups[first..]) {
            let found = if live { group.bits } else { !group.bits } & wanted;
            if found != 0 {
                return self.address(index, found.trailing_zeros());
            }
            wanted = !0;
        }
        self.space.end
    }
}

/// Marks the old space in `Marks`, and large objects in their headers. Nothing is young.
pub struct Marker<'a> {
    marks: &'a mut Marks,
    references: &'a mut Work,
    /// Marked sequences and wide records, whose references have not been looked at.
    objects: Vec<Object>,
}

impl<'a> Marker<'a> {
    pub fn new(marks: &'a mut Marks, references: &'a mut Work) -> Self {
        Marker { marks, references, objects: Vec::new() }
    }

    /// Marks everything that a reference reaches, but for what `finish` will.
    ///
    /// # Safety
    /// It is a reference.
    #[inline(always)]
    pub unsafe fn root(&mut self, reference: usize) {
        if reference >= IMMEDIATE_LIMIT {
            // SAFETY: it is not an immediate.
            unsafe { self.mark(reference) };
        }
    }

    pub fn finish(mut self) {
        while let Some(object) = self.objects.pop() {
            // SAFETY: the header says that these are references.
            object.for_each_reference(|index| unsafe { self.root(*object.field(index)) });
        }
    }

    #[inline(never)]
    unsafe fn mark(&mut self, mut address: usize) {
        let (start, size) = (self.marks.space.start, self.marks.space.len());
        let mut references = self.references.stack();
        // SAFETY: the stack holds only objects, and their headers say which fields are references.
        unsafe {
            loop {
                let object = Object::at(address);
                if address.wrapping_sub(start) >= size {
                    mark_if_large(object, &mut self.objects);
                } else if self.marks.is_set(address) {
                    // It was reached by another path.
                } else if object.header().is_narrow() {
                    let (fields, map) =
                        (object.header().narrow_fields(), object.header().field_map());
                    self.marks.set(address, 1 + fields);
                    references.reserve_record();
                    let mut rest = map ^ 1 << fields;
                    // Backwards, so that objects come in the order in which they were promoted.
                    while rest != 0 {
                        let reference = *object.field(rest.ilog2() as usize);
                        rest ^= 1 << rest.ilog2();
                        if reference >= IMMEDIATE_LIMIT {
                            arch::prefetch(reference);
                            references.push(reference);
                        }
                    }
                } else {
                    self.marks.set(address, object.size() / WORD);
                    if !object.header().is_sequence() || object.header().holds_references() {
                        self.objects.push(object);
                    }
                }
                let Some(next) = references.pop() else { break };
                address = next;
            }
        }
    }
}

/// The object is large or static.
#[inline(always)]
fn mark_if_large(object: Object, unscanned: &mut Vec<Object>) {
    let header = object.header();
    if header.is_large() && !header.is_marked() {
        object.set_header(header.with_mark(true));
        unscanned.push(object);
    }
}
