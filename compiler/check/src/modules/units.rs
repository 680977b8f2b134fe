//! Cutting declarations into units, and handing each to the modular rules when it ends.
//!
//! A nested structure is known to be a unit only at its first class, function or case. The units
//! around it end then.

use std::ops::Range;

use emlc_core::UnitId;
use emlc_syntax::{Code, Span};

use super::expand::Spelt;
use super::unnameable::check_unnameable;
use super::verdicts::apply_rules;
use crate::classes::runs::new_unit;
use crate::context::{Context, Reporter};
use crate::errors::modules::UnitKind;
use crate::errors::rules::RuleError;
use crate::multimethods::rules::match_warnings;
use crate::names::derive::Deriver;
use crate::names::env::{ItemKind, Module};
use crate::names::resolve::Site;
use crate::state::file::{Held, OpenUnit, Place};
use crate::state::world::World;

pub struct Units<'c> {
    pub world: &'c mut World,
    pub place: &'c mut Place,
    pub site: Site<'c>,
}

impl Context for Units<'_> {
    fn reporter(&mut self) -> Reporter<'_> {
        let World { tables, inference, log, .. } = self.world;
        Reporter { tables, inference, log, sources: self.site.sources, prefix: &self.place.prefix }
    }
}

impl Units<'_> {
    pub fn open(&mut self, kind: UnitKind, span: Span) {
        let open = OpenUnit {
            kind,
            prefix: self.place.prefix.clone(),
            span,
            start: self.world.items.len(),
            id: None,
            continues: None,
            is_cut: false,
            is_unit: self.place.units.is_empty(),
            is_broken: self.world.facts.broken_files.contains_key(&span.file),
            held: Vec::new(),
        };
        self.place.units.push_back_mut(open);
    }

    fn innermost(&self) -> usize {
        self.place.units.len() - 1
    }

    pub fn note_broken(&mut self) {
        let innermost = self.innermost();
        self.place.units[innermost].is_broken = true;
    }

    /// The unit in which classes, functions and cases are being declared.
    pub fn current(&mut self) -> UnitId {
        self.cut_outer_units();
        let innermost = self.innermost();
        self.place.units[innermost].id.unwrap_or_else(|| self.make_unit(innermost))
    }

    fn make_unit(&mut self, depth: usize) -> UnitId {
        let open = &mut self.place.units[depth];
        let id = new_unit(&mut self.world.tables, &open.kind, &open.prefix, self.site.sources);
        self.world.tables.units[id].continues = open.continues;
        *open.id.insert(id)
    }

    /// Makes the innermost structure a unit of its own.
    pub fn cut_outer_units(&mut self) {
        for inner in 1..self.place.units.len() {
            let OpenUnit { start, span, is_unit, .. } = self.place.units[inner];
            if !is_unit {
                self.place.units[inner].is_unit = true;
            }
            if !self.place.units[inner - 1].is_cut {
                self.place.units[inner - 1].is_cut = true;
                self.end_part(inner - 1, start, Some(span));
            }
        }
    }

    /// Ends the innermost file or structure. Its names must still be in scope.
    pub fn close(&mut self) {
        let (innermost, end) = (self.innermost(), self.world.items.len());
        let OpenUnit { is_unit, is_broken, id, span, ref kind, .. } = self.place.units[innermost];
        // What the file has lost may have been its only case.
        if is_broken && id.is_none() && matches!(kind, UnitKind::File(_)) {
            self.make_unit(innermost);
        }
        if is_unit {
            self.end_part(innermost, end, None);
        }
        self.place.units.drop_last_mut();
        if is_unit && innermost > 0 {
            let outer = &mut self.place.units[innermost - 1];
            outer.continues = outer.id.take().map(|id| (id, span)).or(outer.continues);
            (outer.start, outer.is_cut) = (end, false);
        }
    }

    /// As `close`, for one that leaves `result` to its clients.
    pub fn close_with(&mut self, result: &Module) {
        self.world.scopes.enter(result);
        self.close();
        self.world.scopes.pop();
    }

    /// A functor's declaration belongs to the unit around it, whose later cases may cover its
    /// classes. So its errors from `reported` on about those wait, if that unit can gain cases.
    pub fn hold_local_defaults(&mut self, reported: usize, first_unit: UnitId) {
        let innermost = self.innermost();
        if self.place.units[innermost].id.is_some() {
            let errors = self.world.log.retract(reported, Code::MissingLocalDefault);
            let units = self.world.tables.units.keys_from(first_unit).collect();
            self.place.units[innermost]
                .held
                .extend((!errors.is_empty()).then_some(Held { units, errors }));
        }
    }

    /// Checks the declarations of an open unit, up to `end`.
    fn end_part(&mut self, depth: usize, end: usize, cut_by: Option<Span>) {
        let open = self.place.units[depth].clone();
        self.place.units[depth].held.clear();
        if let Some(id) = open.id {
            let unit = &mut self.world.tables.units[id];
            (unit.cut_by, unit.is_broken) = (cut_by, unit.is_broken || open.is_broken);
        }
        // A functor's body has had its warnings.
        let warns = !self.world.inference.is_repeat && !self.site.is_trusted(open.span);
        apply_rules(self.world, self.site, open.span, |world| {
            let mut found = open.id.map_or(Vec::new(), |id| check_unit(world, id, open.start..end));
            for held in &open.held {
                let lacking = held
                    .units
                    .iter()
                    .flat_map(|&it| world.rules.recheck_local_defaults(&world.tables, it));
                found.extend(lacking.filter(|it| held.errors.contains(&it.span(&world.tables))));
            }
            for item in
                world.items[open.start..end].iter().filter(|it| warns && it.application.is_none())
            {
                if let ItemKind::Dec(dec) = &item.kind {
                    found.extend(match_warnings(&world.tables, dec));
                }
            }
            found
        });
        check_unnameable(self.world, self.site);
    }
}

fn check_unit(world: &mut World, unit: UnitId, range: Range<usize>) -> Vec<RuleError> {
    let World { tables, derived, items, rules, .. } = world;
    // Only a case can make it matter what the code of an instance mentions.
    let has_cases = !tables.units[unit].cases.is_empty();
    let code = Spelt::new(&mut Deriver { tables, derived }, &items[range], has_cases);
    rules.check_unit(tables, unit, &code.placed())
}
