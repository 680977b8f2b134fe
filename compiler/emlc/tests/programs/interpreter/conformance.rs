//! Whether a value has the type that the checker gave to its expression.

use emlc_core::{PrimitiveTy, Singleton, Tables, Ty, TyConDef, TyKind};

use super::value::Value;

/// It looks only at the outermost layer, as the parts are checked when they are read.
pub fn conforms(tables: &Tables, value: &Value, ty: Ty) -> bool {
    match (tables.types.kind(ty), value) {
        (TyKind::Class(class, _), Value::Object(it)) => tables.is_subclass(it.class, *class),
        (TyKind::Field(label, _), Value::Object(it)) => {
            it.fields.iter().any(|field| tables.fields[field.0].name == tables.fields[*label].name)
        }
        (TyKind::Intersection(parts), _) => parts.iter().all(|&it| conforms(tables, value, it)),
        (TyKind::Exists(_, parts), _) => conforms(tables, value, parts[0]),
        (TyKind::Record(wanted), Value::Record(fields)) => wanted.len() == fields.len(),
        (TyKind::Arrow(..), Value::Function(_)) => true,
        (TyKind::Con(tycon, _), _) => is_of(&tables.tycons[*tycon].def, value),
        (TyKind::Param(_) | TyKind::Unknown(_), _) => true,
        _ => false,
    }
}

fn is_of(def: &TyConDef, value: &Value) -> bool {
    use PrimitiveTy::*;
    match (def, value) {
        (TyConDef::Singleton(Singleton::Int(wanted)), Value::Int(number)) => wanted == number,
        (TyConDef::Singleton(Singleton::Bool(truth)), Value::Data(..)) => *truth == value.is_true(),
        (TyConDef::Primitive(Int(_) | Word(_) | Char), Value::Int(_))
        | (TyConDef::Primitive(Real(_)), Value::Real(_))
        | (TyConDef::Primitive(String | Vector), Value::Vector(_))
        | (TyConDef::Primitive(Ref | Array), Value::Mutable(_))
        | (TyConDef::Primitive(Exn), Value::Exception(..))
        | (TyConDef::Data { .. }, Value::Data(..))
        | (TyConDef::Abstract { .. } | TyConDef::Match(_) | TyConDef::Computed(_), _) => true,
        _ => false,
    }
}
