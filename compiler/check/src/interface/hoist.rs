//! Giving names to what an interface must mention, but the source has left without one.

use std::collections::BTreeSet;
use std::rc::Rc;

use emlc_core::{ConId, TyConDef, TyConId};
use emlc_syntax::{Name, Span};
use rustc_hash::FxHashSet;

use super::listing::Listing;
use super::names::{Entity, own_name, structure_entity};
use super::scope::Writer;
use crate::names::entries::{Scheme, Status, Target, TypeName, Value};

impl Writer<'_, '_> {
    /// Binds each entity to a name that nothing in scope or in `env` can shadow.
    pub fn preamble(&mut self, hoisted: &BTreeSet<Entity>, env: &Listing) -> Listing {
        let mut preamble = Listing::default();
        let datatypes = hoisted.iter().filter_map(|&entity| match entity {
            Entity::Constructor(_, tycon) if self.owns(entity) => Some(Entity::Datatype(tycon)),
            Entity::Tycon(tycon)
                if self.owns(entity) && self.names.is_known(Entity::Datatype(tycon)) =>
            {
                Some(Entity::Datatype(tycon))
            }
            _ => None,
        });
        let all: BTreeSet<Entity> = datatypes.chain(hoisted.iter().copied()).collect();
        for &entity in &all {
            let name = self.unused_name(entity, &preamble, env);
            match entity {
                Entity::Tycon(tycon) if all.contains(&Entity::Datatype(tycon)) => {}
                Entity::Tycon(tycon) => preamble.insert(name, self.bare_type(tycon)),
                Entity::Datatype(tycon) => preamble.insert(name, self.datatype(tycon)),
                Entity::Class(class) | Entity::Identity(class) => {
                    let view = self
                        .names
                        .types
                        .get(&entity)
                        .and_then(|known| known.class)
                        .unwrap_or(class);
                    preamble.insert(name, TypeName::of_class(&mut self.modules.world.tables, view));
                }
                Entity::Function(_) => preamble
                    .values
                    .extend(self.names.values.get(&entity).map(|it| (name, it.clone()))),
                Entity::Constructor(con, tycon) => {
                    let constructors = self.datatype(tycon).constructors;
                    let own = constructors.iter().find(|it| it.1.target == Target::Con(con));
                    preamble.values.extend(own.map(|it| (name, it.1.clone())));
                }
                Entity::Structure(_) => {}
            }
        }
        preamble
    }

    fn unused_name(&self, entity: Entity, preamble: &Listing, env: &Listing) -> Name {
        let own =
            own_name(&self.modules.world.tables, entity).and_then(|name| name.rsplit('.').next());
        let stem = own.filter(|name| name.starts_with(char::is_alphabetic)).unwrap_or("t");
        let is_free = |name: &Name| {
            let path = std::slice::from_ref(name);
            let is_in_scope = self.names.resolve::<TypeName>(path).is_some()
                || self.names.resolve::<Value>(path).is_some();
            !is_in_scope && !binds(preamble, name) && !binds(env, name)
        };
        (1..).map(|number| Name::from(format!("{stem}'{number}"))).find(is_free).unwrap_or_default()
    }

    fn bare_type(&mut self, tycon: TyConId) -> TypeName {
        let tables = &mut self.modules.world.tables;
        let params = &tables.tycons[tycon].params;
        let ty = tables.types.con(tycon, &tables.param_types(params));
        TypeName::new(Scheme::new(params, ty), Span::BUILTIN)
    }

    fn datatype(&mut self, tycon: TyConId) -> TypeName {
        if let Some(known) = self.names.types.get(&Entity::Datatype(tycon)) {
            return known.clone();
        }
        let bare = self.bare_type(tycon);
        let tables = &mut self.modules.world.tables;
        let constructors = match &tables.tycons[tycon].def {
            TyConDef::Data { constructors, .. } => constructors
                .iter()
                .map(|&con| {
                    let (info, result) = (&tables.cons[con], bare.scheme.ty);
                    let ty = info
                        .argument
                        .map_or(result, |argument| tables.types.arrow(argument, result));
                    let scheme = Scheme { ty, ..bare.scheme.clone() };
                    (
                        info.name.clone(),
                        Value::new(scheme, Status::Constructor, Target::Con(con), bare.span),
                    )
                })
                .collect(),
            _ => self.visible_constructors(tycon),
        };
        TypeName { constructors, ..bare }
    }

    /// Those of an opaque datatype whose own name is gone.
    fn visible_constructors(&self, tycon: TyConId) -> Rc<[(Name, Value)]> {
        let own = self.names.values.iter().filter_map(|(entity, value)| match *entity {
            Entity::Constructor(con, of) if of == tycon => Some((con, value)),
            _ => None,
        });
        let mut own: Vec<(ConId, &Value)> = own.collect();
        own.sort_by_key(|it| it.0);
        own.into_iter()
            .map(|(con, value)| (self.modules.world.tables.cons[con].name.clone(), value.clone()))
            .collect()
    }
}

/// Whether `env`, or a structure in it, has a type or a value of this name.
fn binds(env: &Listing, name: &Name) -> bool {
    let (mut seen, mut stack) = (FxHashSet::default(), vec![env]);
    while let Some(env) = stack.pop() {
        if env.types.contains_key(name) || env.values.contains_key(name) {
            return true;
        }
        let inner = env.structures.values().filter(|it| seen.insert(structure_entity(it)));
        stack.extend(inner.map(|it| &*it.0));
    }
    false
}
