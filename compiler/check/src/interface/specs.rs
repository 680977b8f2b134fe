//! Writing the specifications of one environment.

use emlc_syntax::Name;
use rustc_hash::FxHashMap;

use super::names::{Entity, spell, structure_entity, type_entities, value_entity};
use super::order::groups;
use super::scope::{Kind, Writer};
use crate::env::{Env, Status, Structure, TypeName, Value};
use crate::modules::renamed_tycon;
use crate::show::Printer;
use crate::tables::{Equality, TyConId, TyParamId, Variance};
use crate::types::{Ty, TyKind};

/// What other specifications may have to come after.
#[derive(Clone, Copy)]
enum Item<'e, 'a> {
    Type(&'e Name, &'e TypeName),
    Structure(&'e Name, &'e Structure<'a>),
}

/// The texts of types that share their variables.
pub(super) struct Texts {
    /// `'a `, `('a, 'b) ` or nothing.
    pub params: String,
    pub types: Vec<String>,
    /// The `where` clause of the parameters, after a space, or nothing.
    pub constraints: String,
}

pub(super) fn ident(name: &Name) -> String {
    spell(std::slice::from_ref(name))
}

impl<'a> Writer<'_, 'a> {
    pub fn specs(&mut self, env: &Env<'a>) {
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
    fn dependencies(&self, items: &[Item<'_, 'a>]) -> Vec<Vec<usize>> {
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
        let edges = |item: &Item<'_, 'a>| {
            let mut mentioned = Vec::new();
            match *item {
                Item::Type(_, ty) => self.mentions_of_type(ty, &mut mentioned),
                Item::Structure(_, structure) => {
                    self.mentions_of_structure(structure, &mut mentioned)
                }
            }
            mentioned.into_iter().filter_map(declarer).collect()
        };
        items.iter().map(edges).collect()
    }

    fn mentions_of_structure(&self, structure: &Structure<'a>, found: &mut Vec<Entity>) {
        found.push(structure_entity(structure));
        structure.0.types.values().for_each(|ty| self.mentions_of_type(ty, found));
        structure.0.values.values().for_each(|value| {
            self.mentions(value.scheme.ty, found);
            self.mentions_of_bounds(&value.scheme.params, found);
        });
        structure.0.structures.values().for_each(|inner| self.mentions_of_structure(inner, found));
    }

    fn mentions_of_type(&self, name: &TypeName, found: &mut Vec<Entity>) {
        found.extend(type_entities(&self.checker.tables, name));
        self.mentions(name.scheme.ty, found);
        self.mentions_of_bounds(&name.scheme.params, found);
        name.constructors.iter().for_each(|it| self.mentions(it.1.scheme.ty, found));
        name.class
            .into_iter()
            .flat_map(|class| self.class_types(class))
            .for_each(|ty| self.mentions(ty, found));
    }

    fn mentions_of_bounds(&self, params: &[TyParamId], found: &mut Vec<Entity>) {
        let bounds = self.checker.tables.inequalities(params);
        bounds.iter().flat_map(|it| [it.sub, it.sup]).for_each(|ty| self.mentions(ty, found));
    }

    fn mentions(&self, ty: Ty, found: &mut Vec<Entity>) {
        self.checker.tables.types.walk(ty, |_, kind| match *kind {
            TyKind::Con(tycon, _) => found.push(Entity::Tycon(tycon)),
            TyKind::Class(class, _) => found.push(Entity::Class(class)),
            _ => {}
        });
    }

    /// Items that mention one another. Only datatypes can, or classes.
    fn group(&mut self, items: &[Item<'_, 'a>]) {
        let (mut datatypes, mut classes, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for &item in items {
            let Item::Type(name, ty) = item else {
                others.push(item);
                continue;
            };
            match (ty.class, renamed_tycon(&self.checker.tables, &ty.scheme)) {
                (Some(class), _) if self.is_home(Entity::Class(class), name) => {
                    classes.push((name, class))
                }
                (_, Some(tycon)) if self.is_home(Entity::Datatype(tycon), name) => {
                    datatypes.push((name, ty))
                }
                _ => others.push(item),
            }
        }
        self.datatypes(&datatypes);
        self.classes(&classes);
        for item in others {
            match item {
                Item::Type(name, ty) => self.type_spec(name, ty),
                Item::Structure(name, structure) => self.structure(name, structure),
            }
        }
    }

    pub fn texts(&mut self, params: &[TyParamId], variances: &[Variance], types: &[Ty]) -> Texts {
        self.marked_texts(params, variances, types, None)
    }

    /// Puts a `#` on the part that `owner`, a list of child indices, leads to.
    pub fn marked_texts(
        &mut self,
        params: &[TyParamId],
        variances: &[Variance],
        types: &[Ty],
        owner: Option<&[usize]>,
    ) -> Texts {
        let bounds = self.checker.tables.inequalities(params);
        let mut mentioned = Vec::new();
        self.mentions_of_bounds(params, &mut mentioned);
        types.iter().for_each(|&ty| self.mentions(ty, &mut mentioned));
        let names: Vec<(Entity, String)> =
            mentioned.into_iter().map(|it| (it, self.name(it))).collect();
        let tables = &self.checker.tables;
        let params = tables.param_types(params);
        let mut printer = Printer::new(tables, &[&params[..], types].concat());
        printer.longest = usize::MAX;
        for (entity, name) in names {
            match entity {
                Entity::Tycon(tycon) => printer.tycon_names.insert(tycon, name),
                Entity::Class(class) => printer.class_names.insert(class, name),
                _ => None,
            };
        }
        let mark = |index| match variances.get(index) {
            Some(Variance::Covariant) => "+",
            Some(Variance::Contravariant) => "-",
            _ => "",
        };
        let params: Vec<String> = params
            .iter()
            .enumerate()
            .map(|(at, &it)| format!("{}{}", mark(at), printer.print(it)))
            .collect();
        let params = match &params[..] {
            [] => String::new(),
            [only] => format!("{only} "),
            all => format!("({}) ", all.join(", ")),
        };
        let bounds: Vec<String> = bounds
            .iter()
            .map(|it| format!("{} <: {}", printer.print(it.sub), printer.print(it.sup)))
            .collect();
        let constraints =
            if bounds.is_empty() { String::new() } else { format!(" where {}", bounds.join(", ")) };
        let print = |&ty: &Ty| {
            let (mut text, marked) = printer.print_marking(ty, owner.unwrap_or_default());
            text.insert_str(marked.start, if owner.is_some() { "#" } else { "" });
            text
        };
        Texts { params, types: types.iter().map(print).collect(), constraints }
    }

    fn datatypes(&mut self, group: &[(&Name, &TypeName)]) {
        group.iter().for_each(|&(name, ty)| self.names.bind(name, ty.clone()));
        for (index, &(name, ty)) in group.iter().enumerate() {
            let tables = &mut self.checker.tables;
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
        let line = match (ty.class, renamed_tycon(&self.checker.tables, &ty.scheme)) {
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
        let info = &self.checker.tables.tycons[tycon];
        let keyword = if info.equality == Equality::Never { "type" } else { "eqtype" };
        let (params, variances) = (info.params.clone(), info.variances.clone());
        format!("{keyword} {}{}", self.texts(&params, &variances, &[]).params, ident(name))
    }

    fn structure(&mut self, name: &Name, structure: &Structure<'a>) {
        let same = self.names.paths_to(&self.checker.tables, structure_entity(structure)).next();
        if let Some(path) = same.filter(|_| self.scope.kind != Kind::Signature) {
            self.line(&format!("structure {} = {}", ident(name), spell(&path)));
        } else {
            self.line(&format!("structure {} : sig", ident(name)));
            self.scope.path.push(name.clone());
            self.names.frames.push(Env::default());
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
        let line = match (value.status, value_entity(&self.checker.tables, value)) {
            (_, Some(Entity::Function(function))) => return self.function(name, value, function),
            (_, Some(constructor)) => format!("val {} = {}", ident(name), self.name(constructor)),
            (Status::Class, _) => {
                let class =
                    value.class().map_or(String::new(), |class| self.name(Entity::Class(class)));
                format!("val {} = {class}", ident(name))
            }
            (Status::Exception, _) => match self.checker.tables.types.as_arrow(value.scheme.ty) {
                Some((argument, _)) => format!(
                    "exception {} of {}",
                    ident(name),
                    self.texts(&[], &[], &[argument]).types[0]
                ),
                None => format!("exception {}", ident(name)),
            },
            _ => {
                // Its variables are named in the order in which they appear, unless a clause needs them.
                let is_bounded = !self.checker.tables.inequalities(&value.scheme.params).is_empty();
                let params = if is_bounded { &value.scheme.params[..] } else { &[] };
                let Texts { types, constraints, .. } = self.texts(params, &[], &[value.scheme.ty]);
                format!("val {} : {}{constraints}", ident(name), types[0])
            }
        };
        self.line(&line);
        self.names.bind(name, value.clone());
    }
}
