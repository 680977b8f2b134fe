//! Tests of an object's class. They are written last, when the tags are known.

use std::mem;

use emlc_core::Ty as CoreTy;
use emlc_ir::{Binary, Block, FuncId, Op, Operand, Ty};

use super::{Instance, Tags};
use crate::builder::Builder;
use crate::lowerer::Lowerer;

/// So many tags may always have a jump table; more only if it has few for each interval.
const SMALL_RANGE: usize = 64;
const MAX_TAGS_PER_INTERVAL: usize = 8;

pub struct ClassTest {
    function: FuncId,
    block: Block,
    object: Operand,
    /// What the object's static type says of it.
    known: Option<Instance>,
    /// No object belongs to two of these.
    arms: Vec<(Instance, Block)>,
    default: Block,
}

/// The tags from this one up to the next interval's, and what they lead to.
pub type Interval<T> = (u32, T);

impl Lowerer<'_> {
    pub fn switch_on_class(
        &mut self,
        object: Operand,
        ty: CoreTy,
        arms: Vec<(Instance, Block)>,
        default: Block,
    ) {
        let known = self.instance_of(ty, self.frame.subst);
        let (function, block) = (self.code.id, self.code.block);
        self.classes.tests.push(ClassTest { function, block, object, known, arms, default });
    }

    pub fn link_class_tests(&mut self, tags: &Tags) {
        for test in mem::take(&mut self.classes.tests) {
            let possible = tags.possible(test.known);
            let (Some(first), Some(last)) = (possible.first(), possible.last()) else { continue };
            let intervals = intervals(&test, tags, first.start, last.end);
            self.write(test.function, |this, _| {
                this.code.start(test.block);
                let tag = this.code.op(Ty::Int, Op::Tag(test.object));
                switch_on_tag(&mut this.code, tag, &intervals, last.end);
            });
        }
    }
}

/// Where each tag from `start` to `end` leads.
fn intervals(test: &ClassTest, tags: &Tags, start: u32, end: u32) -> Vec<Interval<Block>> {
    let mut ranges = Vec::new();
    for &(instance, block) in &test.arms {
        let clipped = tags.below(instance).iter().map(|r| r.start.max(start)..r.end.min(end));
        ranges.extend(clipped.filter(|range| !range.is_empty()).map(|range| (range, block)));
    }
    ranges.sort_by_key(|(range, _)| range.start);
    let (mut intervals, mut next) = (Vec::new(), start);
    for (range, block) in ranges {
        if next < range.start {
            intervals.push((next, test.default));
        }
        intervals.push((range.start, block));
        next = range.end;
    }
    if next < end {
        intervals.push((next, test.default));
    }
    intervals
}

/// Whether a table with an entry for each tag is in proportion to the intervals.
pub fn is_dense<T>(intervals: &[Interval<T>], end: u32) -> bool {
    (end - intervals[0].0) as usize <= SMALL_RANGE.max(MAX_TAGS_PER_INTERVAL * intervals.len())
}

/// Leaves for the block of the tag's interval. The tag is below `end`, and in some interval.
pub fn switch_on_tag(code: &mut Builder, tag: Operand, intervals: &[Interval<Block>], end: u32) {
    match *intervals {
        [] => {}
        [(_, only)] => code.jump(only, &[]),
        [(_, outside), (start, inside), (after, again)] if outside == again => {
            let offset = code.with_constant(Binary::Sub, tag, start.into());
            let is_inside =
                code.with_constant(Binary::UnsignedLess, offset, (after - start).into());
            code.branch(is_inside, inside, outside);
        }
        [_, _, _, ..] if is_dense(intervals, end) => {
            let ends = intervals[1..].iter().map(|interval| interval.0).chain([end]);
            let each = |(&(start, block), end): (&Interval<Block>, u32)| {
                (start..end).map(move |tag| (i64::from(tag), block))
            };
            code.switch(tag, intervals.iter().zip(ends).flat_map(each).collect(), None);
        }
        _ => {
            let (low, high) = intervals.split_at(intervals.len() / 2);
            let middle = high[0].0;
            let below = code.aside(|code| switch_on_tag(code, tag, low, middle));
            let above = code.aside(|code| switch_on_tag(code, tag, high, end));
            let is_low = code.with_constant(Binary::UnsignedLess, tag, middle.into());
            code.branch(is_low, below, above);
        }
    }
}
