//! Writing the declarations of match types.

use emlc_core::{TyConDef, TyConId};
use emlc_syntax::Name;

use super::expansion::parts;
use super::names::{Entity, ident};
use super::scope::Writer;
use super::texts::Texts;
use crate::names::entries::TypeName;

impl Writer<'_, '_> {
    /// What the declaration of `tycon` mentions: its bound, and its rules if it has any.
    pub fn mentions_of_definition(&self, tycon: TyConId, found: &mut Vec<Entity>) {
        let info = &self.modules.world.tables.tycons[tycon];
        info.bound.iter().for_each(|&bound| self.mentions(bound, found));
        if let TyConDef::Match(definition) = &info.def {
            parts(definition).for_each(|ty| self.mentions(ty, found));
        }
    }

    /// Match types that may mention one another.
    pub fn match_types(&mut self, group: &[(&Name, &TypeName, TyConId)]) {
        group.iter().for_each(|&(name, ty, _)| self.names.bind(name, ty.clone()));
        for (index, &(name, _, tycon)) in group.iter().enumerate() {
            let head = self.defined_type(name, tycon);
            self.line(&format!("{} {head}", if index == 0 { "type" } else { "and" }));
        }
    }

    /// `'a t <: bound = case ...`, as far as `tycon` has those parts.
    pub fn defined_type(&mut self, name: &Name, tycon: TyConId) -> String {
        let info = &self.modules.world.tables.tycons[tycon];
        let (params, variances) = (info.params.clone(), info.variances.clone());
        let (bound, is_match) =
            (Vec::from_iter(info.bound), matches!(info.def, TyConDef::Match(_)));
        let defined = is_match.then_some(tycon);
        let Texts { params, types, .. } =
            self.spell_types(&params, &variances, &bound, None, defined);
        let mut text = format!("{params}{}", ident(name));
        let (bound, definition) = types.split_at(bound.len());
        text.extend(bound.iter().map(|bound| format!(" <: {bound}")));
        text.extend(definition.iter().map(|it| format!(" = {}", &it[1..it.len() - 1])));
        text
    }
}
