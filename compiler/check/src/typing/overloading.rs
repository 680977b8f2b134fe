//! Literals and overloaded operators, whose types may be known only later.

use emlc_core::{Const, OverloadId, PrimitiveTy, Ty, TyConDef, TyConId};
use emlc_infer::{Operator, Overloads};
use emlc_syntax::Span;
use emlc_syntax::ast::Literal;

use super::literals::single;
use super::typer::Typer;
use crate::context::Context;
use crate::errors::expected::{Expected, Why};
use crate::errors::terms::TermError;
use crate::state::declaration::{Overloaded, Overloading};

impl Typer<'_> {
    /// The constant is the one for the literal's default type; see `LiteralEditor`.
    pub fn literal(&mut self, literal: &Literal, hint: Option<Ty>, span: Span) -> (Const, Ty) {
        let (constant, overloads) = match literal {
            Literal::Char(byte) => return (Const::Int((*byte).into()), self.site.builtins.char),
            Literal::String(bytes) => {
                return (Const::String(bytes[..].into()), self.site.builtins.string);
            }
            Literal::Int(value) => (Const::Int(i64::try_from(value).unwrap_or(0)), Overloads::INTS),
            Literal::Word(value) => {
                (Const::Int(u64::try_from(value).unwrap_or(0) as i64), Overloads::WORDS)
            }
            Literal::Real(text) => {
                (Const::Real(text.parse::<f64>().unwrap_or(0.0).to_bits()), Overloads::REALS)
            }
        };
        let known = hint.filter(|&ty| {
            self.solver().overload_index(ty).is_some_and(|it| overloads.contains(it))
        });
        let ty = known.unwrap_or_else(|| self.solver().fresh_overloaded(overloads));
        if let (None, Some(unknown), Literal::Int(value)) =
            (known, self.tables.types.unknown(ty), literal)
        {
            self.inference.unknowns[unknown].literal = i64::try_from(value).ok();
        }
        self.deferred.overloading.push(Overloading {
            ty,
            span,
            what: Overloaded::Literal(literal.clone()),
        });
        (constant, ty)
    }

    pub fn use_operator(&mut self, operator: Operator, operand: Ty, span: Span) -> OverloadId {
        let id = self.tables.overloads.push(None);
        self.deferred.overloading.push(Overloading {
            ty: operand,
            span,
            what: Overloaded::Operator(operator, id),
        });
        id
    }

    /// Gives each overloaded type that is still open its default.
    pub fn resolve_overloading(&mut self) {
        for Overloading { ty, span, what } in self.deferred.overloading.take() {
            // A long sum leaves a chain of links as long as itself.
            self.tables.types.shorten(ty);
            if self.tables.types.unknown(ty).is_some() {
                let mut default = self.solver().approximate(ty);
                if let Overloaded::Operator(operator, _) = what
                    && self.solver().is_operator_operand(ty)
                {
                    // A node of its own, by which an error can trace the type back to here.
                    default = self.tables.types.with_children(default, &[]);
                    self.facts.defaulted.insert(default, (operator, span));
                }
                self.coerce(default, Expected::new(ty, Why::Unknown), span);
            }
            let Some(tycon) = self.tables.types.tycon(ty) else { continue };
            match what {
                Overloaded::Literal(literal) => self.finish_literal(literal, tycon, span),
                Overloaded::Operator(operator, id) => {
                    self.tables.overloads[id] =
                        self.facts.operators.get(&(operator, tycon)).copied();
                    if self.tables.overloads[id].is_none() {
                        self.report(TermError::NoOverload { operator, ty, span });
                    }
                }
            }
        }
    }

    fn finish_literal(&mut self, literal: Literal, tycon: TyConId, span: Span) {
        let def = &self.tables.tycons[tycon].def;
        let fits = match (&literal, def) {
            (Literal::Int(value), &TyConDef::Primitive(PrimitiveTy::Int(bits))) => {
                let limit = 1_i128 << (bits - 1);
                i128::try_from(value).is_ok_and(|value| (-limit..limit).contains(&value))
            }
            (Literal::Word(value), &TyConDef::Primitive(PrimitiveTy::Word(bits))) => {
                value.bits() <= bits.into()
            }
            (Literal::Real(text), TyConDef::Primitive(PrimitiveTy::Real(32))) => {
                single(text).is_finite()
            }
            (Literal::Real(text), _) => text.parse::<f64>().unwrap_or(0.0).is_finite(),
            _ => true,
        };
        if matches!(def, TyConDef::Data { .. } | TyConDef::Primitive(PrimitiveTy::Real(32))) {
            self.deferred.special_literals.insert(span, literal);
        }
        if !fits {
            self.report(TermError::OutOfRange { tycon, span });
        }
    }
}
