//! From typed core patterns to the normal form.

use super::hierarchy::bounds;
use super::{Part, Pattern, Test};
use crate::classes::CaseId;
use crate::core::{Pat, PatKind};
use crate::tables::Tables;
use crate::types::{Ty, TyKind};

impl Pattern {
    /// The normal form of `pat`, or `None` if it holds an error.
    pub fn of(tables: &Tables, pat: &Pat) -> Option<Pattern> {
        let argument = |inner: Option<&Pat>| match inner {
            Some(inner) => Some(vec![(Part::Argument, Pattern::of(tables, inner)?)]),
            None => Some(Vec::new()),
        };
        let (test, parts) = match &pat.kind {
            PatKind::Error => return None,
            PatKind::Wild => return Some(Pattern::Any),
            PatKind::Bind(_, inner) => return Pattern::of(tables, inner),
            _ if matches!(tables.types.kind(pat.ty), TyKind::Error) => return None,
            PatKind::Const(value) => (Test::Const(value.clone()), Vec::new()),
            PatKind::Con(con, inner) => (Test::Con(*con), argument(inner.as_deref())?),
            PatKind::Exn(exn, inner) => (Test::Exn(*exn), argument(inner.as_deref())?),
            PatKind::Ref(inner) => (Test::Ref, argument(Some(inner))?),
            PatKind::Record(fields) => (Test::Record, parts(tables, fields, Part::Label)?),
            PatKind::Class(class) => {
                (Test::Class(class.class), parts(tables, &class.fields, Part::Field)?)
            }
        };
        Some(Pattern::normal(tables, test, pat.ty, parts))
    }

    /// The patterns of a rule or a case, as one.
    pub fn of_row(tables: &Tables, pats: &[Pat]) -> Option<Pattern> {
        let arguments = pats.iter().map(|pat| Pattern::of(tables, pat));
        Some(Pattern::arguments(arguments.collect::<Option<_>>()?))
    }

    pub fn of_case(tables: &Tables, case: CaseId) -> Option<Pattern> {
        Pattern::of_row(tables, &tables.cases[case].pats)
    }

    /// This without the tests that its types imply.
    pub fn normalised(&self, tables: &Tables) -> Pattern {
        let Some(node) = self.node() else { return Pattern::Any };
        let parts = node.parts.iter().map(|(part, inner)| (part.clone(), inner.normalised(tables)));
        Pattern::normal(tables, node.test.clone(), node.ty, parts.collect())
    }

    /// A node over normal `parts`, or `Any` if every value of type `ty` would match that.
    pub fn normal(tables: &Tables, test: Test, ty: Ty, parts: Vec<(Part, Pattern)>) -> Pattern {
        if parts.iter().all(|part| part.1.node().is_none()) && is_implied(tables, &test, ty) {
            return Pattern::Any;
        }
        Pattern::new(test, ty, parts)
    }
}

fn parts<Key: Clone>(
    tables: &Tables,
    fields: &[(Key, Pat)],
    part: impl Fn(Key) -> Part,
) -> Option<Vec<(Part, Pattern)>> {
    fields.iter().map(|(key, pat)| Some((part(key.clone()), Pattern::of(tables, pat)?))).collect()
}

fn is_implied(tables: &Tables, test: &Test, ty: Ty) -> bool {
    match test {
        Test::Record | Test::Ref => true,
        Test::Arguments(_) | Test::Const(_) | Test::Exn(_) => false,
        Test::Con(con) => tables.siblings(*con).len() == 1,
        Test::Class(class) => bounds(tables, ty).iter().any(|&own| tables.is_subclass(own, *class)),
    }
}
