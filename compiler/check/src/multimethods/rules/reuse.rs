//! A hidden field's name, reused where a function counted on that field's type.
//!
//! A class whose field contradicts a structural type needs no case. But if a signature hides that
//! field, a subclass or `with` can add another of its name, and so give the class that type. Neither
//! unit need know the other, so this waits for the whole program.

use std::collections::BTreeMap;

use emlc_core::patterns::{fields, is_concrete, lineage};
use emlc_core::visit::each_exp;
use emlc_core::{ClassId, Dec, ExpKind, FieldId, FunctionId, Memo, Tables, UnitId};
use emlc_syntax::Span;
use rustc_hash::FxHashSet;

use super::case_index::CaseIndex;
use super::gaps::find_gap;
use super::known::Known;
use super::namesakes::Namesakes;
use super::placed::Placed;
use crate::errors::rules::RuleError;

struct Reuse {
    hidden: FieldId,
    span: Span,
}

/// It changes the tables as it goes, so it takes the rest of a `Known` in pieces.
pub fn check(
    tables: &mut Tables,
    cases: &CaseIndex,
    checked: &Memo<UnitId, ()>,
    namesakes: &Namesakes,
    decs: &[Placed],
) -> Vec<RuleError> {
    let mut errors = Vec::new();
    // The whole program is in sight, so a hidden subclass does not make its sealed parent open.
    let unnamed: Vec<_> =
        tables.classes.keys().filter(|&it| tables.classes[it].is_hidden).collect();
    unnamed.iter().for_each(|&class| tables.classes[class].is_hidden = false);
    for (class, Reuse { hidden, span }) in reuses(tables, decs) {
        let known = Known { tables, cases, checked, namesakes };
        let mut covered = obligations(tables, cases, decs);
        covered.retain(|&(function, owner)| {
            ![owner, class].iter().any(|&class| known.may_lack_case_for(function, class))
                && find_gap(known, (function, owner), |_| true).is_none()
        });
        tables.reuses_field = Some(class);
        let known = Known { tables, cases, checked, namesakes };
        let gap = covered.iter().find_map(|&obligation| find_gap(known, obligation, |_| true));
        errors.extend(gap.map(|gap| RuleError::ReusedField { span, hidden, gap }));
        tables.reuses_field = None;
    }
    unnamed.iter().for_each(|&class| tables.classes[class].is_hidden = true);
    errors
}

/// The classes whose instances may have two fields with the name of a structural label.
fn reuses(tables: &Tables, decs: &[Placed]) -> BTreeMap<ClassId, Reuse> {
    let labels = tables.fields.values().filter(|field| field.class.is_none());
    let labels: FxHashSet<_> = labels.map(|label| &label.name).collect();
    let mut found = BTreeMap::new();
    let mut add = |class, field: FieldId, span| {
        let new = &tables.fields[field];
        let is_namesake = |&old: &FieldId| {
            tables.fields[old].name == new.name && tables.fields[old].identity != new.identity
        };
        if labels.contains(&new.name)
            && let Some(hidden) = fields(tables, class).find(is_namesake)
        {
            found.entry(class).or_insert(Reuse { hidden, span });
        }
    };
    for Placed { dec, .. } in decs.iter().filter(|_| !labels.is_empty()) {
        if let Dec::Class(body) = dec {
            let own = &tables.classes[body.class].fields;
            own.iter().for_each(|&field| add(body.class, field, tables.fields[field].span));
        }
        each_exp(dec, &mut |exp| {
            if let ExpKind::With(instance, added) = &exp.kind
                && let ExpKind::Apply(constructor, _) = &instance.kind
                && let ExpKind::New(class, _) = constructor.kind
            {
                added.iter().for_each(|(field, value)| add(class, *field, value.span));
            }
        });
    }
    found
}

/// Each function with its owner, and each internal one with each concrete class below that.
fn obligations(tables: &Tables, cases: &CaseIndex, decs: &[Placed]) -> Vec<(FunctionId, ClassId)> {
    let mut all = Vec::new();
    for Placed { dec, .. } in decs {
        match dec {
            Dec::Function(function) => {
                all.extend(tables.functions[*function].owner.map(|owner| (*function, owner)))
            }
            Dec::Class(body) if is_concrete(tables, body.class) => {
                let internal =
                    lineage(tables, body.class).flat_map(|it| cases.internal_functions(it));
                all.extend(internal.map(|&function| (function, body.class)));
            }
            _ => {}
        }
    }
    all
}
