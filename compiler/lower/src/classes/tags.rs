//! Numbers the constructed classes in preorder, so that a class's subclasses are a range of tags.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::Instance;
use crate::lowerer::Lowerer;

pub type TagRange = Range<u32>;

/// Whether any of these sorted ranges has one of `tags`.
pub fn overlaps(ranges: &[TagRange], tags: TagRange) -> bool {
    let first = ranges.partition_point(|range| range.end <= tags.start);
    ranges.get(first).is_some_and(|range| range.start < tags.end)
}

#[derive(Default)]
pub struct Tags {
    /// The constructed instance that has each tag.
    pub owners: Vec<Instance>,
    ranges: SecondaryMap<Instance, Vec<TagRange>>,
    own: SecondaryMap<Instance, u32>,
}

impl Tags {
    /// The tags at or below an instance, in order.
    pub fn below(&self, instance: Instance) -> &[TagRange] {
        &self.ranges[instance]
    }

    /// The tags that an object may have, if this is all that is known of it.
    pub fn possible(&self, known: Option<Instance>) -> Vec<TagRange> {
        match known {
            Some(instance) => self.below(instance).to_vec(),
            None => std::iter::once(0..self.owners.len() as u32).collect(),
        }
    }

    /// The tag of an instance that is constructed.
    pub fn own(&self, instance: Instance) -> u32 {
        self.own[instance]
    }
}

impl Lowerer<'_> {
    pub fn number_classes(&mut self) -> Tags {
        let instances = &self.classes.instances;
        let mut inhabited: Vec<_> =
            instances.keys().filter(|&id| instances[id].is_inhabited).collect();
        // Last first, for the stack: siblings are then numbered in the order of declaration.
        inhabited.sort_by_key(|&id| std::cmp::Reverse((instances[id].class, id)));
        let mut children: SecondaryMap<Instance, Vec<Instance>> = SecondaryMap::new();
        let mut pending = Vec::new();
        for id in inhabited {
            instances[id].parent.map_or(&mut pending, |above| &mut children[above]).push(id);
        }

        let mut tags = Tags::default();
        while let Some(id) = pending.pop() {
            pending.extend(&children[id]);
            let Some(shape) = instances[id].shape else { continue };
            let tag = tags.owners.len() as u32;
            tags.owners.push(id);
            tags.own[id] = tag;
            self.output.module.shapes[shape].tag = tag;
            for above in self.classes.lineage(id) {
                match tags.ranges[above].last_mut() {
                    Some(range) if range.end == tag => range.end += 1,
                    _ => tags.ranges[above].push(tag..tag + 1),
                }
            }
        }
        tags
    }
}
