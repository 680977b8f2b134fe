//! From typed core patterns to the normal form.

use super::fuel::Fuel;
use super::hierarchy::bounds;
use super::pattern::{Part, Pattern, Test};
use crate::budget::TooHard;
use crate::declared::{Singleton, TyConDef};
use crate::ids::{CaseId, ConId, Ty};
use crate::tables::Tables;
use crate::typed::{Const, Pat, PatKind};
use crate::types::TyKind;

/// Makes a node from its test, its type and its parts.
type Build<'b> = &'b dyn Fn(Test, Ty, Vec<(Part, Pattern)>) -> Pattern;

impl Pattern {
    /// The normal form of `pat`, or `None` if it holds an error.
    pub fn of(tables: &Tables, pat: &Pat) -> Option<Pattern> {
        convert(tables, pat, &|test, ty, parts| Pattern::normal(tables, test, ty, parts))
    }

    /// The patterns of a rule or a case, as one.
    pub fn of_row(tables: &Tables, pats: &[Pat]) -> Option<Pattern> {
        let arguments = pats.iter().map(|pat| Pattern::of(tables, pat));
        Some(Pattern::arguments(arguments.collect::<Option<_>>()?))
    }

    /// As `of_row`, but with the tests that the types imply. It serves only for printing.
    pub fn as_written(tables: &Tables, pats: &[Pat]) -> Pattern {
        let arguments =
            pats.iter().map(|pat| convert(tables, pat, &Pattern::new).unwrap_or(Pattern::Any));
        Pattern::arguments(arguments.collect())
    }

    pub fn of_case(tables: &Tables, case: CaseId) -> Option<Pattern> {
        let pattern = Pattern::of_row(tables, &tables.cases[case].pats)?;
        Some(pattern.normalised(tables))
    }

    /// What singletons say of a value of type `ty`, and of the fields of its records.
    pub fn of_type(tables: &Tables, fuel: &Fuel, ty: Ty) -> Result<Pattern, TooHard> {
        if let TyKind::Record(fields) = tables.types.kind(ty) {
            fuel.burn(fields.len())?;
            let parts = fields
                .iter()
                .map(|it| Ok((Part::Label(it.0.clone()), Pattern::of_type(tables, fuel, it.1)?)));
            return Ok(Pattern::normal(tables, Test::Record, ty, parts.collect::<Result<_, _>>()?));
        }
        let test = tables.upper_closure(ty).into_iter().find_map(|it| match *tables.def(it)? {
            TyConDef::Singleton(Singleton::Int(value)) => Some(Test::Const(Const::Int(value))),
            TyConDef::Singleton(Singleton::Bool(true)) => Some(Test::Con(ConId::TRUE)),
            TyConDef::Singleton(Singleton::Bool(false)) => Some(Test::Con(ConId::FALSE)),
            _ => None,
        });
        Ok(test.map_or(Pattern::Any, |test| Pattern::new(test, ty, Vec::new())))
    }

    /// This without the tests that types imply.
    pub fn normalised(&self, tables: &Tables) -> Pattern {
        self.narrowed(tables).unwrap_or_else(|| self.clone())
    }

    /// A node over normal `parts`, or `Any` if every value of type `ty` would match that.
    pub fn normal(tables: &Tables, test: Test, ty: Ty, parts: Vec<(Part, Pattern)>) -> Pattern {
        if parts.iter().all(|part| part.1.node().is_none()) && is_implied(tables, &test, ty) {
            return Pattern::Any;
        }
        Pattern::new(test, ty, parts)
    }
}

fn convert(tables: &Tables, pat: &Pat, build: Build) -> Option<Pattern> {
    let part = |part: Part, inner: &Pat| Some((part, convert(tables, inner, build)?));
    let argument =
        |inner: Option<&Pat>| inner.iter().map(|inner| part(Part::Argument, inner)).collect();
    let (test, parts): (_, Option<_>) = match &pat.kind {
        PatKind::Error => return None,
        PatKind::Wild => return Some(Pattern::Any),
        PatKind::Bind(_, inner) => return convert(tables, inner, build),
        _ if matches!(tables.types.kind(pat.ty), TyKind::Error) => return None,
        PatKind::Const(value) => (Test::Const(value.clone()), argument(None)),
        PatKind::Con(con, inner) => (Test::Con(*con), argument(inner.as_deref())),
        PatKind::Exn(exn, inner) => (Test::Exn(*exn), argument(inner.as_deref())),
        PatKind::Ref(inner) => (Test::Ref, argument(Some(inner))),
        PatKind::Record(fields) => {
            let parts = fields.iter().map(|(label, inner)| part(Part::Label(label.clone()), inner));
            (Test::Record, parts.collect())
        }
        PatKind::Class(class) => {
            let parts = class.fields.iter().map(|(field, inner)| part(Part::Field(*field), inner));
            (Test::Class(class.class), parts.collect())
        }
    };
    Some(build(test, pat.ty, parts?))
}

fn is_implied(tables: &Tables, test: &Test, ty: Ty) -> bool {
    match test {
        Test::Record | Test::Ref => true,
        Test::Arguments(_) | Test::Const(_) | Test::Exn(_) => false,
        Test::Con(con) => tables.siblings(*con).len() == 1,
        Test::Class(class) => bounds(tables, ty).iter().any(|&own| tables.is_subclass(own, *class)),
    }
}
