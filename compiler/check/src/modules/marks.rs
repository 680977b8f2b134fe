//! Which signatures and functors can be elaborated once for all their uses.
//!
//! An instance renames types, variables and exceptions, and nothing else. So the text must not
//! declare or specify a class, an extensible function or a case, for which each use runs the
//! modular rules anyway; nor a match type, a bound or a structural field, which matching edits.

use emlc_core::{
    CaseId, ClassId, ConId, Editor, ExnId, Exp, ExpKind, FieldId, FunctionId, Pat, PatKind, Tables,
    Ty, TyConDef, TyConId, TyConInfo, TyParamId, TyParamInfo, UnitId, VarId,
};
use emlc_syntax::Span;

use crate::names::env::{Item, ItemKind};

/// The first ids of what is declared from some point on.
#[derive(Clone, Copy)]
pub struct Marks {
    pub tycon: TyConId,
    pub param: TyParamId,
    pub var: VarId,
    pub exn: ExnId,
    pub class: ClassId,
    pub field: FieldId,
    pub function: FunctionId,
    pub case: CaseId,
    pub unit: UnitId,
}

impl Marks {
    pub fn of(tables: &Tables) -> Marks {
        Marks {
            tycon: tables.tycons.next_key(),
            param: tables.ty_params.next_key(),
            var: tables.vars.next_key(),
            exn: tables.exns.next_key(),
            class: tables.classes.next_key(),
            field: tables.fields.next_key(),
            function: tables.functions.next_key(),
            case: tables.cases.next_key(),
            unit: tables.units.next_key(),
        }
    }

    /// The type constructors since then that still stand for themselves. Singletons are everyone's.
    pub fn own_tycons(&self, tables: &Tables) -> Vec<TyConId> {
        let is_own = |info: &TyConInfo| !info.is_replaced && info.span != Span::BUILTIN;
        tables.tycons.keys_from(self.tycon).filter(|&it| is_own(&tables.tycons[it])).collect()
    }

    /// Whether an instance can stand for all that has been declared since.
    pub fn is_plain(&self, tables: &Tables) -> bool {
        let is_computed = |info: &TyConInfo| {
            info.span != Span::BUILTIN
                && (info.bound.is_some() || matches!(info.def, TyConDef::Match(_)))
        };
        let is_bounded = |info: &TyParamInfo| {
            !(info.upper.is_empty() && info.lower.is_empty() && info.residual.is_empty())
        };
        // Classes, functions and cases are each in some unit.
        (tables.units.next_key(), tables.fields.next_key()) == (self.unit, self.field)
            && !tables.tycons.keys_from(self.tycon).any(|it| is_computed(&tables.tycons[it]))
            && !tables.ty_params.keys_from(self.param).any(|it| is_bounded(&tables.ty_params[it]))
    }
}

/// Whether the type of each constructor in `items` names its datatype, as `constructor_at` needs.
/// An annotation with a match type, or what a class pattern has taught, can keep it from that.
pub fn has_plain_constructors(tables: &Tables, items: &mut [Item]) -> bool {
    let mut search = ConstructorSearch { tables, is_plain: true };
    for item in items {
        if let ItemKind::Dec(dec) = &mut item.kind {
            search.dec(dec);
        }
    }
    search.is_plain
}

struct ConstructorSearch<'t> {
    tables: &'t Tables,
    is_plain: bool,
}

impl ConstructorSearch<'_> {
    fn note(&mut self, con: ConId, ty: Ty) {
        let result = self.tables.types.as_arrow(ty).map_or(ty, |sides| sides.1);
        self.is_plain &= con <= ConId::LARGE_INT
            || matches!(
                self.tables.def(result),
                Some(TyConDef::Data { .. } | TyConDef::Abstract { .. })
            );
    }
}

impl Editor for ConstructorSearch<'_> {
    fn edit_exp(&mut self, exp: &mut Exp) {
        if let ExpKind::Con(con) = exp.kind {
            self.note(con, exp.ty);
        }
    }

    fn edit_pat(&mut self, pat: &mut Pat) {
        if let PatKind::Con(con, _) = pat.kind {
            self.note(con, pat.ty);
        }
    }
}
