//! Writing the specifications of one environment.

use emlc_core::{Equality, Ty, TyConDef, TyConId, TyKind, TyParamId};
use emlc_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::expansion::parts;
use super::listing::{Listing, Substructure};
use super::names::{
    Entity, ident, is_nameless, named_tycon, spell, structure_entity, type_entities, value_entity,
};
use super::order::groups;
use super::scope::{Kind, Writer};
use super::texts::Texts;
use crate::names::entries::{Status, TypeName, Value};

/// What other specifications may have to come after.
#[derive(Clone, Copy)]
enum Item<'e> {
    Type(&'e Name, &'e TypeName),
    Structure(&'e Name, &'e Substructure),
}

impl Writer<'_, '_> {
    pub fn specs(&mut self, env: &Listing) {
        let types = env.types.iter().map(|(name, ty)| Item::Type(name, ty));
        let items: Vec<Item> = types
            .chain(env.structures.iter().map(|(name, it)| Item::Structure(name, it)))
            .collect();
        for group in groups(&self.dependencies(&items)) {
            self.group(&group.into_iter().map(|index| items[index]).collect::<Vec<_>>());
        }
        env.values.iter().for_each(|(name, value)| self.value(name, value));
    }

    /// For each item, those of the others that declare something which it mentions.
    fn dependencies(&self, items: &[Item<'_>]) -> Vec<Vec<usize>> {
        let key = |item: &Item| match *item {
            Item::Type(name, _) => (name.clone(), false),
            Item::Structure(name, _) => (name.clone(), true),
        };
        let places: FxHashMap<(Name, bool), usize> = items.iter().map(key).zip(0..).collect();
        let declarer = |entity: Entity| {
            let inside = self.scope.homes.get(&entity)?.strip_prefix(&self.scope.path[..])?;
            let is_structure = inside.len() > 1 || matches!(entity, Entity::Structure(_));
            places.get(&(inside.first()?.clone(), is_structure)).copied()
        };
        let edges = |item: &Item<'_>| {
            let mut mentioned = Vec::new();
            match *item {
                Item::Type(_, ty) => self.mentions_of_type(ty, &mut mentioned),
                Item::Structure(_, structure) => {
                    self.mentions_of_structure(structure, &mut FxHashSet::default(), &mut mentioned)
                }
            }
            mentioned.into_iter().filter_map(declarer).collect()
        };
        items.iter().map(edges).collect()
    }

    fn mentions_of_structure(
        &self,
        structure: &Substructure,
        seen: &mut FxHashSet<Entity>,
        found: &mut Vec<Entity>,
    ) {
        if !seen.insert(structure_entity(structure)) {
            return;
        }
        found.push(structure_entity(structure));
        structure.0.types.values().for_each(|ty| self.mentions_of_type(ty, found));
        structure.0.values.values().for_each(|value| {
            self.mentions(value.scheme.ty, found);
            self.mentions_of_bounds(&value.scheme.params, found);
        });
        structure
            .0
            .structures
            .values()
            .for_each(|inner| self.mentions_of_structure(inner, seen, found));
    }

    fn mentions_of_type(&self, name: &TypeName, found: &mut Vec<Entity>) {
        found.extend(type_entities(&self.modules.world.tables, name));
        self.mentions(name.scheme.ty, found);
        let tycon = named_tycon(&self.modules.world.tables, name);
        tycon.iter().for_each(|&tycon| self.mentions_of_definition(tycon, found));
        self.mentions_of_bounds(&name.scheme.params, found);
        name.constructors.iter().for_each(|it| self.mentions(it.1.scheme.ty, found));
        name.class
            .into_iter()
            .flat_map(|class| self.class_types(class))
            .for_each(|ty| self.mentions(ty, found));
    }

    pub fn mentions_of_bounds(&self, params: &[TyParamId], found: &mut Vec<Entity>) {
        let bounds = self.modules.world.tables.inequalities(params);
        bounds.iter().flat_map(|it| [it.sub, it.sup]).for_each(|ty| self.mentions(ty, found));
    }

    pub fn mentions(&self, ty: Ty, found: &mut Vec<Entity>) {
        self.modules.world.tables.types.walk(ty, |_, kind| match *kind {
            TyKind::Con(tycon, _) if is_nameless(&self.modules.world.tables, tycon) => {
                // Its bound, if it has one, is not written.
                if let TyConDef::Match(definition) = &self.modules.world.tables.tycons[tycon].def {
                    parts(definition).for_each(|ty| self.mentions(ty, found));
                }
            }
            TyKind::Con(tycon, _) => found.push(Entity::Tycon(tycon)),
            TyKind::Class(class, _) => found.push(Entity::Class(class)),
            _ => {}
        });
    }

    /// Items that mention one another. Only datatypes can, or classes, or match types.
    fn group(&mut self, items: &[Item<'_>]) {
        let (mut datatypes, mut classes, mut others) = (Vec::new(), Vec::new(), Vec::new());
        let mut matches = Vec::new();
        for &item in items {
            let Item::Type(name, ty) = item else {
                others.push(item);
                continue;
            };
            match (ty.class, named_tycon(&self.modules.world.tables, ty)) {
                (Some(class), _) if self.is_home(Entity::Class(class), name) => {
                    classes.push((name, class))
                }
                (_, Some(tycon)) if self.is_home(Entity::Datatype(tycon), name) => {
                    datatypes.push((name, ty))
                }
                (_, Some(tycon))
                    if self.is_home(Entity::Tycon(tycon), name)
                        && self.modules.world.tables.is_computed(ty.scheme.ty) =>
                {
                    matches.push((name, ty, tycon))
                }
                _ => others.push(item),
            }
        }
        self.match_types(&matches);
        self.datatypes(&datatypes);
        self.classes(&classes);
        for item in others {
            match item {
                Item::Type(name, ty) => self.type_spec(name, ty),
                Item::Structure(name, structure) => self.structure(name, structure),
            }
        }
    }

    fn datatypes(&mut self, group: &[(&Name, &TypeName)]) {
        group.iter().for_each(|&(name, ty)| self.names.bind(name, ty.clone()));
        for (index, &(name, ty)) in group.iter().enumerate() {
            let tables = &mut self.modules.world.tables;
            let args = tables.param_types(&ty.scheme.params);
            let argument = |(_, value): &(Name, Value)| {
                let whole = value.scheme.apply(&mut tables.types, &args);
                tables.types.as_arrow(whole).map(|sides| sides.0)
            };
            let arguments: Vec<Option<Ty>> = ty.constructors.iter().map(argument).collect();
            let Texts { params, types, .. } = self.texts(
                &ty.scheme.params,
                &[],
                &Vec::from_iter(arguments.iter().flatten().copied()),
            );
            let mut types = types.into_iter();
            let constructors =
                ty.constructors.iter().zip(arguments).map(|((name, _), argument)| {
                    argument
                        .and_then(|_| types.next())
                        .map_or(ident(name), |of| format!("{} of {of}", ident(name)))
                });
            let constructors: Vec<String> = constructors.collect();
            let head =
                format!("{} {params}{}", if index == 0 { "datatype" } else { "and" }, ident(name));
            let whole = format!("{head} = {}", constructors.join(" | "));
            if whole.len() <= 90 {
                self.line(&whole);
            } else {
                self.line(&head);
                constructors.iter().enumerate().for_each(|(at, it)| {
                    self.line(&format!("  {} {it}", if at == 0 { '=' } else { '|' }))
                });
            }
            self.bind_constructors(ty);
        }
    }

    fn bind_constructors(&mut self, ty: &TypeName) {
        ty.constructors.iter().for_each(|(name, value)| self.names.bind(name, value.clone()));
    }

    fn type_spec(&mut self, name: &Name, ty: &TypeName) {
        let line = match (ty.class, named_tycon(&self.modules.world.tables, ty)) {
            (Some(class), _) => return self.class_alias(name, class),
            (_, Some(tycon)) if self.is_home(Entity::Tycon(tycon), name) => {
                self.abstract_type(name, tycon)
            }
            (_, Some(tycon)) if !ty.constructors.is_empty() => {
                format!(
                    "datatype {} = datatype {}",
                    ident(name),
                    self.name(Entity::Datatype(tycon))
                )
            }
            _ => {
                let Texts { params, types, .. } =
                    self.texts(&ty.scheme.params, &[], &[ty.scheme.ty]);
                format!("type {params}{} = {}", ident(name), types[0])
            }
        };
        self.line(&line);
        self.names.bind(name, ty.clone());
        self.bind_constructors(ty);
    }

    fn abstract_type(&mut self, name: &Name, tycon: TyConId) -> String {
        let info = &self.modules.world.tables.tycons[tycon];
        let keyword = if info.equality == Equality::Never { "type" } else { "eqtype" };
        // A client can tell it from an abstract type: it is injective, and disjoint from others.
        let kind = if matches!(info.def, TyConDef::Data { .. }) { " = datatype" } else { "" };
        format!("{keyword} {}{kind}", self.defined_type(name, tycon))
    }

    fn structure(&mut self, name: &Name, structure: &Substructure) {
        let same =
            self.names.paths_to(&self.modules.world.tables, structure_entity(structure)).next();
        if let Some(path) = same.filter(|_| self.scope.kind != Kind::Signature) {
            self.line(&format!("structure {} = {}", ident(name), spell(&path)));
        } else {
            self.line(&format!("structure {} : sig", ident(name)));
            self.scope.path.push(name.clone());
            self.names.frames.push(Listing::default());
            self.indented(|writer| {
                writer.specs(&structure.0);
                writer.own_cases();
            });
            self.names.frames.pop();
            self.scope.path.pop();
            self.line("end");
        }
        self.names.bind(name, structure.clone());
    }

    fn value(&mut self, name: &Name, value: &Value) {
        let written = self.names.frames.last().and_then(|frame| frame.values.get(name));
        if value.status != Status::Plain
            && written.is_some_and(|it| (it.status, it.target) == (value.status, value.target))
        {
            return;
        }
        let line = match (value.status, value_entity(&self.modules.world.tables, value)) {
            (_, Some(Entity::Function(function))) => return self.function(name, value, function),
            (_, Some(constructor)) => format!("val {} = {}", ident(name), self.name(constructor)),
            (Status::Class, _) => {
                let class =
                    value.class().map_or(String::new(), |class| self.name(Entity::Class(class)));
                format!("val {} = {class}", ident(name))
            }
            (Status::Exception, _) => {
                match self.modules.world.tables.types.as_arrow(value.scheme.ty) {
                    Some((argument, _)) => format!(
                        "exception {} of {}",
                        ident(name),
                        self.texts(&[], &[], &[argument]).types[0]
                    ),
                    None => format!("exception {}", ident(name)),
                }
            }
            _ => {
                // Its variables are named in the order in which they appear, unless a clause needs them.
                let is_bounded =
                    !self.modules.world.tables.inequalities(&value.scheme.params).is_empty();
                let params = if is_bounded { &value.scheme.params[..] } else { &[] };
                let Texts { types, constraints, .. } = self.texts(params, &[], &[value.scheme.ty]);
                format!("val {} : {}{constraints}", ident(name), types[0])
            }
        };
        self.line(&line);
        self.names.bind(name, value.clone());
    }
}
