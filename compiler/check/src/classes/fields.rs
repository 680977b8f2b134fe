//! Fields that restate an inherited one, or only share its name.

use emlc_core::{ClassId, FieldId, Tables};
use emlc_syntax::Span;

use crate::context::Context;
use crate::errors::classes::ClassError;
use crate::errors::expected::{Declared, Expected, Subject, Why};
use crate::state::world::Facts;
use crate::typing::typer::Typer;

impl Typer<'_> {
    /// Makes each field that repeats an inherited one a restatement of it.
    pub fn restate_fields(&mut self, class: ClassId) {
        let Some(superclass) = self.tables.classes[class].superclass else { return };
        for field in self.tables.classes[class].fields.clone() {
            let info = self.tables.fields[field].clone();
            let Some(inherited) = self.solver().declared_field(superclass, &info.name) else {
                self.note_namesake(class, field);
                continue;
            };
            self.tables.fields[field].identity = inherited.field;
            self.inference.span = info.span;
            let fit = self.solver().subtype(info.ty, inherited.ty);
            let expected = Expected::new(
                inherited.ty,
                Why::Declared(Declared::InheritedField, inherited.span),
            );
            self.conclude(fit, info.ty, expected, (Subject::Expression, info.span));
        }
    }

    pub fn note_namesake(&mut self, class: ClassId, field: FieldId) {
        let tables = &self.tables;
        let chain = std::iter::successors(Some(class), |&it| tables.superclass_of(it));
        let all =
            chain.flat_map(|class| &tables.classes[class].fields).map(|&it| &tables.fields[it]);
        let others = all.filter(|it| it.identity != field && it.name == tables.fields[field].name);
        self.facts.namesakes.extend(others.map(|hidden| [hidden.identity, field]));
    }
}

/// A read goes by the object's tag, so for each class it can mean one field only.
pub fn ambiguous_reads(tables: &Tables, facts: &Facts) -> Vec<ClassError> {
    let fault = |&(label, span): &(FieldId, Span)| {
        let mut same_name = facts
            .namesakes
            .iter()
            .filter(|pair| tables.fields[pair[0]].name == tables.fields[label].name);
        let &fields = same_name.find(|pair| tables.fields_behind(label, &pair[..]).len() == 2)?;
        Some(ClassError::AmbiguousRead { label, fields, span })
    };
    facts.reads.iter().filter_map(fault).collect()
}
