//! Putting types and classes in the place of those that a signature specifies.

use emlc_core::{ClassId, ConId, ConInfo, Tables, Ty, TyConDef, TyConId, TyKind, Types};
use emlc_syntax::Name;
use rustc_hash::FxHashMap;

use super::entries::{Scheme, Value};

#[derive(Clone, Default)]
pub struct Realisation {
    pub tycons: FxHashMap<TyConId, Scheme>,
    pub classes: FxHashMap<ClassId, ClassId>,
}

impl Realisation {
    pub fn ty(&self, types: &mut Types, ty: Ty) -> Ty {
        if self.tycons.is_empty() && self.classes.is_empty() {
            return ty;
        }
        types.rewrite(ty, &mut |types, ty| match types.kind(ty) {
            TyKind::Con(tycon, args) if let Some(scheme) = self.tycons.get(tycon) => {
                let args = args.clone();
                scheme.apply(types, &args)
            }
            TyKind::Class(class, args) if let Some(&actual) = self.classes.get(class) => {
                types.add(TyKind::Class(actual, args.clone()))
            }
            _ => ty,
        })
    }

    pub fn scheme(&self, types: &mut Types, scheme: &Scheme) -> Scheme {
        Scheme { params: scheme.params.clone(), ty: self.ty(types, scheme.ty) }
    }

    pub fn value(&self, types: &mut Types, value: Value) -> Value {
        let mut realised = |ty| self.ty(types, ty);
        let scheme = Scheme { ty: realised(value.scheme.ty), ..value.scheme };
        let target_args =
            value.target_args.map(|args| args.iter().map(|&it| realised(it)).collect());
        Value { scheme, target_args, ..value }
    }

    /// Puts a new type constructor in the place of `old`, like it but for its name's `prefix`.
    /// What its definition mentions is still to be realised.
    pub fn renew(&mut self, tables: &mut Tables, old: TyConId, prefix: &str) -> TyConId {
        let mut info = tables.tycons[old].clone();
        info.name = qualify(prefix, &info.name);
        // With its type and its entry here it weighs three names, and a deep name weighs more.
        tables.types.budget.spend_entries(3 + info.name.len() / 128);
        let new = tables.tycons.push(info);
        self.tycons.insert(old, Scheme::of_tycon(tables, new));
        new
    }
}

pub fn qualify(prefix: &str, name: &Name) -> Name {
    if prefix.is_empty() { name.clone() } else { Name::from_iter([prefix, name]) }
}

/// The constructor of the same name as `con` in the datatype that `ty`, or its result, really is.
///
/// A specified constructor has no identity of its own, and a functor's has another in each
/// instance. So both are told by their types.
pub fn constructor_at(tables: &Tables, con: ConId, ty: Ty) -> ConId {
    let mut ty = tables.types.as_arrow(ty).map_or(ty, |sides| sides.1);
    while let Some(&TyConDef::Abstract { hides: Some(hidden) }) = tables.def(ty) {
        ty = hidden;
    }
    let Some(TyConDef::Data { constructors, .. }) = tables.def(ty) else { return con };
    let ConInfo { name, index, .. } = &tables.cons[con];
    let mut candidates = constructors.get(*index as usize).into_iter().chain(constructors);
    candidates.find(|&&it| tables.cons[it].name == *name).copied().unwrap_or(con)
}
