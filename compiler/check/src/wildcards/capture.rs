//! Capture: unpacking existential values where they are arguments, or have a field read.
//!
//! A hidden type lasts for the whole nest of calls around it. That nest becomes the body of a
//! `case` on the value, so lowering treats it as it does any class pattern.

use emlc_core::{ClassPat, Exp, ExpKind, Pat, PatKind, Rule, Ty, TyKind, Types};
use emlc_syntax::ast::{self, Ident};
use emlc_syntax::{Label, Span};

use super::unnest::unnest;
use crate::context::Context;
use crate::elaborate::terms::Terms;
use crate::errors::expected::Expected;
use crate::errors::terms::TermError;
use crate::state::declaration::Nest;

/// Whether the parts of `exp` belong to the same nest as it does.
pub fn is_strict(exp: &ast::Exp) -> bool {
    use ast::ExpKind::*;
    matches!(exp.kind, Apply(..) | Infix(..) | Tuple(_) | Record(_) | Path(_))
}

/// `#label` written out as the rule of a `fn`, in which the selection can capture.
pub fn selection_rule(label: &Label, span: Span) -> ast::Rule {
    let path =
        || ast::Path { structures: Vec::new(), last: Ident { name: "the instance".into(), span } };
    let exp = |kind| Box::new(ast::Exp { kind, span });
    let read = ast::ExpKind::Apply(
        exp(ast::ExpKind::Selector(label.clone())),
        exp(ast::ExpKind::Path(path())),
    );
    ast::Rule { pat: ast::Pat { kind: ast::PatKind::Path(path()), span }, body: *exp(read) }
}

impl Terms<'_> {
    /// Whether `ty` is the type of a function that is known to be given an existential.
    pub fn takes_existential(&mut self, ty: Ty) -> bool {
        let Some((from, _)) = self.tables.types.as_arrow(ty) else { return false };
        let solver = self.solver();
        let lower = solver.tables.types.unknown(from).and_then(|it| solver.bounds(it).0);
        solver.existential(lower.unwrap_or(from)).is_some()
    }
    /// Checks a call that stands in no other.
    pub fn nest(
        &mut self,
        span: Span,
        call: impl FnOnce(&mut Self) -> (ExpKind, Ty),
    ) -> (ExpKind, Ty) {
        let mark = self.typer().mark();
        self.lexical.nest = Some(Nest::default());
        self.inference.level += 1;
        let (kind, ty) = call(self);
        self.inference.level -= 1;
        let nest = self.lexical.nest.take().unwrap_or_default();
        if nest.variables.is_empty() {
            self.typer().leave_monomorphic(mark, true, &[], false);
            return (kind, ty);
        }
        self.typer().leave_captures(mark);
        let level = self.inference.level;
        let mut solver = self.solver();
        let normal = solver.normalise(ty).unwrap_or(ty);
        let Some(packed) = solver.pack(normal, level) else {
            self.report(TermError::CaptureEscapes { ty, span });
            return (ExpKind::Error, Types::ERROR);
        };
        let (call, too_early) = unnest(self.tables, Exp { kind, ty, span }, &nest, packed);
        too_early.into_iter().for_each(|span| self.report(TermError::CaptureTooLate(span)));
        (call.kind, packed)
    }

    /// Whether a value that is to fit `expected` must first be unpacked: the call is generic in
    /// one of its type arguments.
    pub fn wants_capture(&mut self, expected: Expected) -> bool {
        let unknown = self.tables.types.unknown(expected.ty);
        let wanted = unknown.map_or(Some(expected.ty), |unknown| self.solver().bounds(unknown).1);
        let types = &self.tables.types;
        wanted.is_some_and(|ty| types.is_class(ty) && types.has_unknown(ty))
    }

    /// `exp` at its unpacked type, if it has an existential one.
    pub fn capture(&mut self, exp: Exp) -> Exp {
        let lower = self.tables.types.unknown(exp.ty).and_then(|it| self.solver().bounds(it).0);
        let known = lower.unwrap_or(exp.ty);
        let Some(exists) = self.solver().existential(known).filter(|_| self.lexical.nest.is_some())
        else {
            return exp;
        };
        self.inference.span = exp.span;
        self.typer().settle_from_below(exp.ty);
        let level = self.inference.level;
        let unpacked = self.solver().unpack(exists, level);
        let TyKind::Class(class, args) = self.tables.types.kind(unpacked.class).clone() else {
            return exp;
        };
        let (ty, span) = (self.solver().with_unpacked(known, unpacked.class), exp.span);
        let var = self.tables.new_var(&Ident { name: "unpacked".into(), span }, ty);
        let nest = self.lexical.nest.get_or_insert_default();
        nest.variables.push(var);
        let class = self.tables.classes[class].identity;
        let test =
            ClassPat { class, args: args.to_vec(), captures: unpacked.hidden, fields: Vec::new() };
        let test = Pat { kind: PatKind::Class(Box::new(test)), ty: exp.ty, span };
        let pats = vec![Pat { kind: PatKind::Bind(var, Box::new(test)), ty: exp.ty, span }];
        let body = Exp { kind: ExpKind::Var(var, Vec::new()), ty, span };
        Exp { kind: ExpKind::Case(Box::new(exp), vec![Rule { pats, body }]), ty, span }
    }
}
