//! The forms of the constants of type `IntInf.int` and `Real32.real`.

use emlc_core::{
    ConId, Const, Editor, Exp, ExpKind, Memo, Pat, PatKind, PrimitiveTy, Tables, Ty, TyConDef,
    TyConId, Types,
};
use emlc_syntax::ast::Literal;
use emlc_syntax::{Label, Span};
use num_bigint::{BigInt, Sign};

use crate::names::builtin::Builtins;

pub fn single(text: &str) -> f64 {
    text.parse::<f32>().unwrap_or(0.0).into()
}

/// Gives those constants their own forms, once overloading has been resolved.
pub struct LiteralEditor<'e> {
    tables: &'e mut Tables,
    builtins: &'e Builtins,
    special: &'e Memo<Span, Literal>,
}

/// The argument of `Small`, or the sign and magnitude that `Large` takes.
enum IntInf {
    Small(Const),
    Large(ConId, Const),
}

impl<'e> LiteralEditor<'e> {
    /// With no `special` literals there is nothing to edit.
    pub fn new(
        tables: &'e mut Tables,
        builtins: &'e Builtins,
        special: &'e Memo<Span, Literal>,
    ) -> Option<Self> {
        (!special.is_empty()).then_some(LiteralEditor { tables, builtins, special })
    }

    fn int_inf(&self, ty: Ty, span: Span) -> Option<IntInf> {
        let is_int_inf = self.tables.types.tycon(ty) == Some(TyConId::INT_INF);
        let Literal::Int(value) = self.special.get(&span).filter(|_| is_int_inf)? else {
            return None;
        };
        Some(i64::try_from(value).map_or_else(|_| large(value), |it| IntInf::Small(Const::Int(it))))
    }

    /// The types of the two parts of `Large`'s argument, and of the whole.
    fn large_types(&mut self) -> (Ty, Ty, Ty) {
        let (bool, string) = (self.builtins.bool, self.builtins.string);
        (bool, string, self.tables.cons[ConId::LARGE_INT].argument.unwrap_or(Types::ERROR))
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

impl Editor for LiteralEditor<'_> {
    fn edit_exp(&mut self, exp: &mut Exp) {
        let ExpKind::Const(constant) = &mut exp.kind else { return };
        let span = exp.span;
        if let Some(Literal::Real(text)) = self.special.get(&span) {
            let def = self.tables.def(exp.ty);
            if matches!(def, Some(TyConDef::Primitive(PrimitiveTy::Real(32)))) {
                *constant = Const::Real(single(text).to_bits());
            }
        }
        let node = |kind, ty| Exp { kind, ty, span };
        let (con, argument) = match self.int_inf(exp.ty, span) {
            None => return,
            Some(IntInf::Small(value)) => {
                (ConId::SMALL_INT, node(ExpKind::Const(value), self.builtins.int))
            }
            Some(IntInf::Large(sign, magnitude)) => {
                let (bool, string, both) = self.large_types();
                let parts =
                    pair(node(ExpKind::Con(sign), bool), node(ExpKind::Const(magnitude), string));
                (ConId::LARGE_INT, node(ExpKind::Record(parts), both))
            }
        };
        let constructor = node(ExpKind::Con(con), self.tables.types.arrow(argument.ty, exp.ty));
        exp.kind = ExpKind::Apply(Box::new(constructor), Box::new(argument));
    }

    fn edit_pat(&mut self, pat: &mut Pat) {
        let span = pat.span;
        let node = |kind, ty| Pat { kind, ty, span };
        let value = self.int_inf(pat.ty, span).filter(|_| matches!(pat.kind, PatKind::Const(_)));
        let (con, argument) = match value {
            None => return,
            Some(IntInf::Small(value)) => {
                (ConId::SMALL_INT, node(PatKind::Const(value), self.builtins.int))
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
