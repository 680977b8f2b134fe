//! `val` declarations, and what is non-expansive.

use std::rc::Rc;

use emlc_core::{ClassId, Dec, Primitive, Ty, TyKind, TyParamId, Types, VarId};
use emlc_syntax::Span;
use emlc_syntax::ast::{self, Ident, ValBind};

use crate::context::Context;
use crate::elaborate::patterns::{Matching, Role};
use crate::elaborate::reader::Reading;
use crate::elaborate::terms::Terms;
use crate::elaborate::unguarded::Unguarded;
use crate::errors::expected::{Expected, Why};
use crate::errors::hints::{Hint, Recursion};
use crate::errors::names::Among;
use crate::errors::terms::TermError;
use crate::names::entries::{Scheme, Status, Target, Value};
use crate::wildcards::bindings::Captured;

/// What a declaration binds, once it has been checked.
pub type Bindings = Vec<(Ident, VarId, Rc<[TyParamId]>)>;

impl Terms<'_> {
    pub fn val_dec(
        &mut self,
        listed: &[Ident],
        binds: &[ValBind],
        is_outermost: bool,
        out: &mut Vec<Dec>,
    ) {
        let mut used = Unguarded::default();
        for bind in binds {
            used.pat(&bind.pat);
            used.exp(&bind.exp);
        }
        self.reader().require_unscoped(listed);
        let bound = self.with_new_type_variables(listed, used, |it, explicit| {
            let (plain, recursive) = binds.split_at(binds.partition_point(|bind| !bind.recursive));
            let mut bound = Bindings::new();
            let mut unused = explicit.to_vec();
            for bind in plain {
                out.push(it.val_bind(bind, explicit, is_outermost, &mut bound));
            }
            if !recursive.is_empty() {
                out.push(it.val_rec(recursive, explicit, is_outermost, &mut bound));
            }
            // A parameter that no part of the declaration could generalise may be any type.
            for dec in &out[out.len() - plain.len() - usize::from(!recursive.is_empty())..] {
                if let Dec::Val { params, .. } | Dec::Rec { params, .. } = dec {
                    unused.retain(|param| !params.contains(param));
                }
            }
            for ty in it.tables.param_types(&unused) {
                it.tables.types.link(ty, Types::UNIT);
            }
            bound
        });
        if binds.len() > 1 {
            self.require_distinct(Among::Variables, bound.iter().map(|it| &it.0));
        }
        self.bind_declared(bound, is_outermost);
    }

    pub fn bind_declared(&mut self, bound: Bindings, is_outermost: bool) {
        for (name, var, params) in bound {
            if is_outermost {
                let info = &mut self.tables.vars[var];
                (info.name, info.is_qualified) = (self.lexical.qualified(&name.name), true);
                self.monomorphic.push(var);
                self.log.explain_uses_above(&name, Recursion::Functions);
            }
            let scheme = Scheme { params, ty: self.tables.vars[var].ty };
            let value = Value::new(scheme, Status::Plain, Target::Var(var), name.span);
            self.names().bind(&name, value);
        }
    }

    fn val_bind(
        &mut self,
        bind: &ValBind,
        explicit: &[TyParamId],
        is_outermost: bool,
        bound: &mut Bindings,
    ) -> Dec {
        let mut classes = Vec::new();
        let is_value = self.is_value(&bind.exp, &mut classes)
            && classes.iter().all(|&class| self.tables.classes[class].is_inert);
        let is_deeper = is_value || !explicit.is_empty();
        let mark = self.typer().mark();
        self.inference.level += u32::from(is_deeper);

        let (exp, pat, ty) = if let ast::PatKind::Typed(pat, annotation) = &bind.pat.kind {
            let ty = self.reader().ty(annotation);
            (self.check(&bind.exp, Expected::new(ty, Why::Annotation(annotation.span))), &**pat, ty)
        } else {
            let exp = self.infer(&bind.exp);
            let ty = exp.ty;
            (exp, &bind.pat, ty)
        };
        let mut matching = Matching::new(Role::Val, Why::Bound { pat: pat.span, exp: exp.span });
        let pat = self.pattern(pat, ty, &mut matching);
        let is_value = is_value && !matching.has_captures;
        let (pat, exp, variables) = match matching.has_captures {
            true => self.bind_packed(Captured { exp, pat, matching }),
            false => (pat, exp, self.take_variables(&mut matching)),
        };
        self.inference.level -= u32::from(is_deeper);
        variables.iter().for_each(|(name, _)| {
            self.log.explain_unbound(&name.name, exp.span, Hint::OwnVal(name.span))
        });

        let types: Vec<Ty> = variables.iter().map(|it| self.tables.vars[it.1].ty).collect();
        let params = if is_value {
            self.typer().generalise(mark, &types, explicit, is_outermost)
        } else {
            self.require_not_polymorphic(&variables, explicit, exp.span);
            self.typer().leave_monomorphic(mark, is_deeper, &types, is_outermost);
            variables.iter().for_each(|&(_, var)| self.typer().note_restricted(var));
            Vec::new()
        };
        let shared: Rc<[TyParamId]> = params[..].into();
        bound.extend(variables.into_iter().map(|(name, var)| (name, var, shared.clone())));
        Dec::Val { params, pat, span: bind.pat.span, exp }
    }

    fn require_not_polymorphic(
        &mut self,
        variables: &[(Ident, VarId)],
        explicit: &[TyParamId],
        exp: Span,
    ) {
        if explicit.is_empty() {
            return;
        }
        for (name, var) in variables {
            let ty = self.tables.vars[*var].ty;
            let ty = self.solver().approximate(ty);
            let is_explicit =
                |_, kind: &TyKind| matches!(kind, TyKind::Param(it) if explicit.contains(it));
            if self.tables.types.any(ty, is_explicit) {
                self.report(TermError::NotGeneralisable { name: name.clone(), ty, exp });
                self.tables.vars[*var].ty = Types::ERROR;
            }
        }
    }

    /// Whether `exp` is non-expansive, provided that the constructors of `classes` run no code.
    pub fn is_value(&mut self, exp: &ast::Exp, classes: &mut Vec<ClassId>) -> bool {
        use ast::ExpKind::*;
        match &exp.kind {
            Literal(_) | Path(_) | Instantiated(..) | Selector(_) | Fn(_) => true,
            Primitive(..) | Import(..) | Super => true,
            Tuple(parts) | List(parts) => parts.iter().all(|part| self.is_value(part, classes)),
            Record(rows) => rows.iter().all(|row| self.is_value(&row.value, classes)),
            Typed(inner, _) => self.is_value(inner, classes),
            With(instance, rows) => {
                self.is_value(instance, classes)
                    && rows.iter().all(|row| self.is_value(&row.value, classes))
            }
            Apply(function, argument) => {
                let mut function = &**function;
                while let Typed(inner, _) = &function.kind {
                    function = inner;
                }
                let (Path(path) | Instantiated(_, path)) = &function.kind else { return false };
                constructs(self.names().find(path), classes) && self.is_value(argument, classes)
            }
            Infix(left, operator, right) => {
                constructs(self.names().find_name(&operator.name), classes)
                    && self.is_value(left, classes)
                    && self.is_value(right, classes)
            }
            _ => false,
        }
    }
}

/// Whether applying this value runs no code, provided that the constructors of `classes` run none.
fn constructs(function: Option<Value>, classes: &mut Vec<ClassId>) -> bool {
    function.is_some_and(|value| match value.status {
        Status::Constructor => value.target != Target::Primitive(Primitive::RefNew),
        Status::Exception => true,
        Status::Class => {
            classes.extend(value.class());
            true
        }
        Status::Plain | Status::Extensible => false,
    })
}
