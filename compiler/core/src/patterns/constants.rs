//! The constants that a type has.

use super::pattern::{Node, Test};
use crate::declared::{PrimitiveTy, TyConDef};
use crate::ids::Ty;
use crate::tables::Tables;
use crate::typed::Const;
use crate::types::TyKind;

/// Distinct constants of the type of `sample`, the best examples first. It ends only if it has given
/// them all.
pub fn constants(tables: &Tables, sample: &Const, ty: Ty) -> Box<dyn Iterator<Item = Const>> {
    let letters = i64::from(b'a');
    match (sample, primitive(tables, ty)) {
        (Const::String(_), _) => Box::new((0..).map(|n| Const::String(vec![b'a'; n].into()))),
        (Const::Real(_), _) => Box::new((0..).map(|n: i32| Const::Real(f64::from(n).to_bits()))),
        (_, Some(PrimitiveTy::Char)) => Box::new((letters..256).chain(0..letters).map(Const::Int)),
        (_, Some(PrimitiveTy::Word(bits @ ..32))) => Box::new((0..1 << bits).map(Const::Int)),
        (_, Some(PrimitiveTy::Int(bits @ ..32))) => {
            let half = 1 << (bits - 1);
            Box::new((0..half).chain(-half..0).map(Const::Int))
        }
        _ => Box::new((0..).map(Const::Int)),
    }
}

/// How many distinct tests like that of `node` it takes, at the least, to cover its type.
pub fn variety(tables: &Tables, node: &Node) -> usize {
    match &node.test {
        Test::Const(sample) => constants(tables, sample, node.ty).size_hint().0,
        Test::Con(con) => tables.siblings(*con).len(),
        Test::Exn(_) => usize::MAX,
        Test::Arguments(_) | Test::Record | Test::Ref | Test::Class(_) => 1,
    }
}

pub fn primitive(tables: &Tables, ty: Ty) -> Option<PrimitiveTy> {
    let TyKind::Con(tycon, _) = tables.types.kind(ty) else { return None };
    match tables.tycons[*tycon].def {
        TyConDef::Primitive(primitive) => Some(primitive),
        _ => None,
    }
}
