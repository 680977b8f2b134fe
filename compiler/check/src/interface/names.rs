//! Finding a name for a type, a class, a function or a constructor at some point of an interface.

use std::rc::Rc;

use emlc_core::{ClassId, ConId, FunctionId, Singleton, Tables, Ty, TyConDef, TyConId};
use emlc_syntax::Name;
use rustc_hash::{FxHashMap, FxHashSet};

use super::listing::{Listable, Listing, Substructure};
use crate::names::entries::{Status, Target, TypeName, Value};

pub type Path = Vec<Name>;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Entity {
    Tycon(TyConId),
    /// A type constructor, by a name that has its constructors.
    Datatype(TyConId),
    /// Exactly this view of a class.
    Class(ClassId),
    /// Any view of this class.
    Identity(ClassId),
    Function(FunctionId),
    /// An opaque signature gives a constructor a type other than its own.
    Constructor(ConId, TyConId),
    /// By the address of its environment.
    Structure(usize),
}

/// Whether it is written out wherever it stands: an integer, or a match type with no name.
pub fn is_nameless(tables: &Tables, tycon: TyConId) -> bool {
    let info = &tables.tycons[tycon];
    match info.def {
        TyConDef::Singleton(value) => matches!(value, Singleton::Int(_)),
        TyConDef::Match(_) => info.name.starts_with("<case "),
        _ => false,
    }
}

/// The type constructor that `name` is a name for.
pub fn named_tycon(tables: &Tables, name: &TypeName) -> Option<TyConId> {
    name.scheme.renamed_tycon(tables).filter(|&tycon| !is_nameless(tables, tycon))
}

pub fn type_entities(tables: &Tables, name: &TypeName) -> Vec<Entity> {
    match (name.class, named_tycon(tables, name)) {
        (Some(class), _) => {
            vec![Entity::Class(class), Entity::Identity(tables.classes[class].identity)]
        }
        (None, Some(tycon)) if name.constructors.is_empty() => vec![Entity::Tycon(tycon)],
        (None, Some(tycon)) => vec![Entity::Tycon(tycon), Entity::Datatype(tycon)],
        (None, None) => Vec::new(),
    }
}

pub fn value_entity(tables: &Tables, value: &Value) -> Option<Entity> {
    let result = |ty: Ty| tables.types.tycon(tables.types.as_arrow(ty).map_or(ty, |sides| sides.1));
    match (value.status, value.target) {
        (Status::Constructor, Target::Con(con)) => {
            Some(Entity::Constructor(con, result(value.scheme.ty)?))
        }
        _ => value.function().map(Entity::Function),
    }
}

pub fn structure_entity(structure: &Substructure) -> Entity {
    Entity::Structure(Rc::as_ptr(&structure.0).addr())
}

#[derive(Default)]
pub struct Paths {
    /// What the text so far has put in scope, outermost first.
    pub frames: Vec<Listing>,
    /// Paths that have led to an entity from some scope. Each is tried before it is used.
    paths: FxHashMap<Entity, Vec<Path>>,
    /// One binding of each entity.
    pub types: FxHashMap<Entity, TypeName>,
    pub values: FxHashMap<Entity, Value>,
    /// Keeps each indexed structure alive, so that its address stays its own.
    structures: Vec<Substructure>,
}

impl Paths {
    /// Notes the paths of `env`. Gives each entity with each of its paths there, in order.
    pub fn index(&mut self, tables: &Tables, env: &Listing) -> Vec<(Entity, Path)> {
        let mut found = Vec::new();
        self.walk(tables, env, &mut Vec::new(), &mut FxHashSet::default(), &mut found);
        for (entity, path) in &found {
            let paths = self.paths.entry(*entity).or_default();
            if !paths.contains(path) {
                paths.push(path.clone());
            }
        }
        found
    }

    fn walk(
        &mut self,
        tables: &Tables,
        env: &Listing,
        path: &mut Path,
        seen: &mut FxHashSet<Entity>,
        found: &mut Vec<(Entity, Path)>,
    ) {
        let at = |name: &Name| [&path[..], std::slice::from_ref(name)].concat();
        for (name, ty) in &env.types {
            for entity in type_entities(tables, ty) {
                self.types.entry(entity).or_insert_with(|| ty.clone());
                found.push((entity, at(name)));
            }
        }
        for (name, value) in &env.values {
            if let Some(entity) = value_entity(tables, value) {
                self.values.entry(entity).or_insert_with(|| value.clone());
                found.push((entity, at(name)));
            }
        }
        for (name, structure) in &env.structures {
            path.push(name.clone());
            found.push((structure_entity(structure), path.clone()));
            if seen.insert(structure_entity(structure)) {
                self.structures.push(structure.clone());
                self.walk(tables, &structure.0, path, seen, found);
            }
            path.pop();
        }
    }

    /// Notes the functions that a signature or a functor sees, as their names may be gone since.
    pub fn remember_functions(&mut self, tables: &Tables, env: &Listing) {
        let mut seen = Paths::default();
        seen.index(tables, env);
        for (entity, value) in seen.values {
            if matches!(entity, Entity::Function(_)) {
                self.values.entry(entity).or_insert(value);
            }
        }
    }

    pub fn is_known(&self, entity: Entity) -> bool {
        self.paths.contains_key(&entity)
    }

    /// `con` at the type `tycon` or, if nothing names that, as an opaque signature shows it.
    pub fn shown_constructor(&self, con: ConId, tycon: TyConId) -> Entity {
        let own = Entity::Constructor(con, tycon);
        let views =
            self.values.keys().filter(|it| matches!(it, Entity::Constructor(of, _) if *of == con));
        if self.is_known(own) { own } else { views.max().copied().unwrap_or(own) }
    }

    pub fn bind<T: Listable>(&mut self, name: &Name, entry: T) {
        self.frames.last_mut().expect("there is a scope").insert(name.clone(), entry);
    }

    pub fn resolve<T: Listable>(&self, path: &[Name]) -> Option<&T> {
        let (last, structures) = path.split_last()?;
        let mut frames = self.frames.iter().rev();
        let Some((first, rest)) = structures.split_first() else {
            return frames.find_map(|frame| frame.get(last));
        };
        let outermost = frames.find_map(|frame| frame.get::<Substructure>(first))?;
        rest.iter().try_fold(outermost, |outer, step| outer.0.get(step))?.0.get(last)
    }

    /// Every path that names `entity` here. Those like its own name come first, shortest first.
    pub fn paths_to(&self, tables: &Tables, entity: Entity) -> impl Iterator<Item = Path> {
        let own = own_name(tables, entity)
            .map_or(Vec::new(), |name| name.split('.').map(Name::from).collect());
        let known = self.paths.get(&entity).into_iter().flatten().cloned();
        let all = std::iter::once(own).chain(known);
        let suffixes =
            all.flat_map(|path| (0..path.len()).rev().map(move |start| path[start..].to_vec()));
        suffixes.filter(move |path| match entity {
            Entity::Function(_) | Entity::Constructor(..) => {
                self.resolve(path).and_then(|value| value_entity(tables, value)) == Some(entity)
            }
            Entity::Structure(_) => self.resolve(path).map(structure_entity) == Some(entity),
            _ => {
                self.resolve(path).is_some_and(|name| type_entities(tables, name).contains(&entity))
            }
        })
    }
}

/// The name of its declaration, qualified by the structures around that.
pub fn own_name(tables: &Tables, entity: Entity) -> Option<&Name> {
    Some(match entity {
        Entity::Tycon(tycon) | Entity::Datatype(tycon) => &tables.tycons[tycon].name,
        Entity::Class(class) | Entity::Identity(class) => &tables.classes[class].name,
        Entity::Function(function) => &tables.functions[function].name,
        Entity::Constructor(con, _) => &tables.cons[con].name,
        Entity::Structure(_) => return None,
    })
}

/// A name as an interface writes it. `op` frees a word that only EML reserves.
pub fn spell(path: &[Name]) -> String {
    let escape = if emlc_syntax::lexer::is_reserved_in_eml(&path[0]) { "op " } else { "" };
    format!("{escape}{}", path.join("."))
}

pub fn ident(name: &Name) -> String {
    spell(std::slice::from_ref(name))
}
