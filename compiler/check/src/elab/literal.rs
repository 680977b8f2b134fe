//! Literals and overloaded operators, whose types may be known only later.

use emlc_core::{
    ConId, Const, Dec, Editor, Exp, ExpKind, OverloadId, Pat, PatKind, PrimitiveTy, Ty, TyConDef,
    TyConId, Types, VarId,
};
use emlc_infer::{Operator, Overloads};
use emlc_syntax::ast::{Ident, Literal, Path};
use emlc_syntax::{Code, Diagnostic, Label, Span};
use num_bigint::{BigInt, Sign};

use super::{Expected, Why};
use crate::checker::Checker;
use crate::env::{Target, Value};

pub(crate) struct Overloading<'a> {
    ty: Ty,
    span: Span,
    what: Overloaded<'a>,
}

enum Overloaded<'a> {
    Literal(&'a Literal),
    Operator(Operator, OverloadId),
}

impl<'a> Checker<'a> {
    /// The constant is the one for the literal's default type; see `rewrite_literals`.
    pub(super) fn literal(
        &mut self,
        literal: &'a Literal,
        hint: Option<Ty>,
        span: Span,
    ) -> (Const, Ty) {
        let (constant, overloads) = match literal {
            Literal::Char(byte) => return (Const::Int((*byte).into()), self.builtins.char),
            Literal::String(bytes) => {
                return (Const::String(bytes[..].into()), self.builtins.string);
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
        self.overloading.push(Overloading { ty, span, what: Overloaded::Literal(literal) });
        (constant, ty)
    }

    pub(super) fn literal_pattern(
        &mut self,
        literal: &'a Literal,
        expected: Expected<'a>,
        span: Span,
    ) -> PatKind {
        if matches!(literal, Literal::Real(_)) {
            let error =
                Diagnostic::new(Code::BadPattern, span, "a real constant cannot be a pattern")
                    .label("`real` does not admit equality")
                    .help("bind a variable, and compare it with `Real.==`");
            self.report(error);
            return PatKind::Error;
        }
        let (constant, ty) = self.literal(literal, Some(expected.ty), span);
        if self.equate(ty, expected, span) { PatKind::Const(constant) } else { PatKind::Error }
    }

    pub(crate) fn use_operator(
        &mut self,
        operator: Operator,
        operand: Ty,
        span: Span,
    ) -> OverloadId {
        let id = self.tables.overloads.push(None);
        self.overloading.push(Overloading {
            ty: operand,
            span,
            what: Overloaded::Operator(operator, id),
        });
        id
    }

    /// `_overload + = Int8.+`.
    pub(super) fn overload_dec(&mut self, name: &Ident, meaning: &Path, out: &mut Vec<Dec>) {
        let Some(value) = self.lookup::<Value>(meaning) else { return };
        let operands = self.tables.types.as_arrow(value.scheme.ty).map(|sides| sides.0);
        let operand =
            operands.map(|ty| self.tables.types.children(ty).first().copied().unwrap_or(ty));
        let tycon = operand.and_then(|ty| self.tables.types.tycon(ty));
        let Some(key) = Operator::named(&name.name).zip(tycon) else {
            let message = format!("`{}` cannot be overloaded with `{meaning}`", name.name);
            return self.error(Code::TypeMismatch, name.span, message);
        };
        let var = self.as_variable(&value, &meaning.last, out);
        self.operators.insert(key, var);
    }

    /// A variable that holds `value` at one type. If one has to be declared, that goes in `out`.
    pub(crate) fn as_variable(&mut self, value: &Value, name: &Ident, out: &mut Vec<Dec>) -> VarId {
        if let (Target::Var(var), None) = (value.target, &value.target_args) {
            return var;
        }
        let span = name.span;
        let (kind, ty) = self.instantiate(value, None, span);
        let var = self.new_var(name, ty);
        let pat = Pat::variable(var, ty, span);
        out.push(Dec::Val { params: Vec::new(), pat, exp: Exp { kind, ty, span }, span });
        var
    }

    /// Gives each overloaded type that is still open its default.
    pub(crate) fn resolve_overloading(&mut self) {
        for Overloading { ty, span, what } in std::mem::take(&mut self.overloading) {
            // A long sum leaves a chain of links as long as itself.
            self.tables.types.shorten(ty);
            if self.tables.types.unknown(ty).is_some() {
                let mut default = self.solver().approximate(ty);
                if let Overloaded::Operator(operator, _) = what
                    && self.is_operator_operand(ty)
                {
                    // A node of its own, by which an error can trace the type back to here.
                    default = self.tables.types.with_children(default, &[]);
                    self.defaulted.insert(default, (operator, span));
                }
                self.coerce(default, Expected::new(ty, Why::Unknown), span);
            }
            let Some(tycon) = self.tables.types.tycon(ty) else { continue };
            match what {
                Overloaded::Literal(literal) => self.finish_literal(literal, tycon, span),
                Overloaded::Operator(operator, id) => {
                    self.tables.overloads[id] = self.operators.get(&(operator, tycon)).copied();
                    if self.tables.overloads[id].is_none() {
                        let message = format!(
                            "`{}` is not defined at type `{}`",
                            operator.name(),
                            self.show(ty)
                        );
                        self.error(Code::TypeMismatch, span, message);
                    }
                }
            }
        }
    }

    fn finish_literal(&mut self, literal: &'a Literal, tycon: TyConId, span: Span) {
        let info = &self.tables.tycons[tycon];
        if matches!(info.def, TyConDef::Data { .. } | TyConDef::Primitive(PrimitiveTy::Real(32))) {
            self.special_literals.insert(span, literal);
        }
        let TyConDef::Primitive(primitive) = info.def else { return };
        let range = match (literal, primitive) {
            (Literal::Int(value), PrimitiveTy::Int(bits)) => {
                let limit = 1_i128 << (bits - 1);
                let fits =
                    i128::try_from(value).is_ok_and(|value| (-limit..limit).contains(&value));
                (!fits).then(|| format!("from ~{limit} to {}", limit - 1))
            }
            (Literal::Word(value), PrimitiveTy::Word(bits)) => {
                (value.bits() > bits.into()).then(|| format!("up to 0w{}", u64::MAX >> (64 - bits)))
            }
            (Literal::Real(text), PrimitiveTy::Real(bits)) => {
                let value = if bits == 32 { single(text) } else { text.parse().unwrap_or(0.0) };
                value.is_infinite().then(|| {
                    format!("up to about {}", if bits == 32 { "3.4E38" } else { "1.8E308" })
                })
            }
            _ => None,
        };
        if let Some(range) = range {
            let message = format!("this constant does not fit in `{}`", info.name);
            let mut error = Diagnostic::new(Code::LiteralRange, span, message)
                .label(format!("`{}` holds values {range}", info.name));
            if tycon == TyConId::INT {
                error = error.help("annotate it with `: IntInf.int`, which has no limit");
            }
            self.report(error);
        }
    }

    /// Gives the constants of type `IntInf.int` and `Real32.real` in `decs` their own forms.
    pub(crate) fn rewrite_literals(&mut self, decs: &mut [Dec]) {
        if !self.special_literals.is_empty() {
            decs.iter_mut().for_each(|dec| LiteralEditor(self).dec(dec));
        }
    }

    pub(crate) fn rewrite_literal_patterns(&mut self, pats: &mut [Pat]) {
        pats.iter_mut().for_each(|pat| LiteralEditor(self).pat(pat));
    }
}

fn single(text: &str) -> f64 {
    text.parse::<f32>().unwrap_or(0.0).into()
}

struct LiteralEditor<'c, 'a>(&'c mut Checker<'a>);

/// The argument of `Small`, or the sign and magnitude that `Large` takes.
enum IntInf {
    Small(Const),
    Large(ConId, Const),
}

impl LiteralEditor<'_, '_> {
    fn int_inf(&self, ty: Ty, span: Span) -> Option<IntInf> {
        let is_int_inf = self.0.tables.types.tycon(ty) == Some(TyConId::INT_INF);
        let Literal::Int(value) = self.0.special_literals.get(&span).filter(|_| is_int_inf)? else {
            return None;
        };
        Some(i64::try_from(value).map_or_else(|_| large(value), |it| IntInf::Small(Const::Int(it))))
    }

    /// The types of the two parts of `Large`'s argument, and of the whole.
    fn large_types(&mut self) -> (Ty, Ty, Ty) {
        let (bool, string) = (self.0.builtins.bool, self.0.builtins.string);
        (bool, string, self.0.tables.cons[ConId::LARGE_INT].argument.unwrap_or(Types::ERROR))
    }
}

fn large(value: &BigInt) -> IntInf {
    let (sign, limbs) = value.to_u64_digits();
    let magnitude = limbs.iter().flat_map(|limb| limb.to_le_bytes()).collect();
    IntInf::Large(
        if sign == Sign::Minus { ConId::TRUE } else { ConId::FALSE },
        Const::String(magnitude),
    )
}

fn pair<T>(first: T, second: T) -> Vec<(Label, T)> {
    vec![(Label::Number(1), first), (Label::Number(2), second)]
}

impl Editor for LiteralEditor<'_, '_> {
    fn edit_exp(&mut self, exp: &mut Exp) {
        let ExpKind::Const(constant) = &mut exp.kind else { return };
        let span = exp.span;
        if let Some(Literal::Real(text)) = self.0.special_literals.get(&span) {
            let def = self.0.tables.def(exp.ty);
            if matches!(def, Some(TyConDef::Primitive(PrimitiveTy::Real(32)))) {
                *constant = Const::Real(single(text).to_bits());
            }
        }
        let node = |kind, ty| Exp { kind, ty, span };
        let (con, argument) = match self.int_inf(exp.ty, span) {
            None => return,
            Some(IntInf::Small(value)) => {
                (ConId::SMALL_INT, node(ExpKind::Const(value), self.0.builtins.int))
            }
            Some(IntInf::Large(sign, magnitude)) => {
                let (bool, string, both) = self.large_types();
                let parts =
                    pair(node(ExpKind::Con(sign), bool), node(ExpKind::Const(magnitude), string));
                (ConId::LARGE_INT, node(ExpKind::Record(parts), both))
            }
        };
        let constructor = node(ExpKind::Con(con), self.0.tables.types.arrow(argument.ty, exp.ty));
        exp.kind = ExpKind::Apply(Box::new(constructor), Box::new(argument));
    }

    fn edit_pat(&mut self, pat: &mut Pat) {
        let span = pat.span;
        let node = |kind, ty| Pat { kind, ty, span };
        let value = self.int_inf(pat.ty, span).filter(|_| matches!(pat.kind, PatKind::Const(_)));
        let (con, argument) = match value {
            None => return,
            Some(IntInf::Small(value)) => {
                (ConId::SMALL_INT, node(PatKind::Const(value), self.0.builtins.int))
            }
            Some(IntInf::Large(sign, magnitude)) => {
                let (bool, string, both) = self.large_types();
                let parts = pair(
                    node(PatKind::Con(sign, None), bool),
                    node(PatKind::Const(magnitude), string),
                );
                (ConId::LARGE_INT, node(PatKind::Record(parts), both))
            }
        };
        pat.kind = PatKind::Con(con, Some(Box::new(argument)));
    }
}
