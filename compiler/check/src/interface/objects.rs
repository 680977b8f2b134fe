//! Writing classes, extensible functions and cases.

use emlc_core::patterns::{Node, Part, Pattern, Printer, Spellings, Test, subclasses};
use emlc_core::{ClassId, ConId, FieldId, FunctionId, Ty, TyKind};
use emlc_syntax::{Label, Name};

use super::names::{Entity, ident, spell};
use super::note;
use super::scope::{Case, Kind, Writer};
use super::texts::Texts;
use crate::context::Context;
use crate::modules::marks::Marks;
use crate::multimethods::cases::CaseHeader;
use crate::names::entries::{TypeName, Value};

fn notes(all: &[(bool, &str)]) -> String {
    let words: Vec<&str> = all.iter().filter(|note| note.0).map(|note| note.1).collect();
    if words.is_empty() { String::new() } else { format!("[{}] ", words.join(", ")) }
}

impl Writer<'_, '_> {
    /// The constructor's parameters, the superclass, the interfaces and the fields.
    pub fn class_types(&self, class: ClassId) -> Vec<Ty> {
        let tables = &self.modules.world.tables;
        let info = &tables.classes[class];
        let params = tables.constructor_params(class);
        let parents = info.superclass.iter().chain(&info.interfaces).copied();
        params
            .into_iter()
            .chain(parents)
            .chain(info.fields.iter().map(|&it| tables.fields[it].ty))
            .collect()
    }

    /// A run is mutually recursive, so a name that shadows another must start a new one.
    fn start_object(&mut self, name: &Name) {
        let path = std::slice::from_ref(name);
        let is_object = |value: &Value| value.class().is_some() || value.function().is_some();
        let shadows = self.names.resolve::<TypeName>(path).is_some()
            || self.names.resolve(path).is_some_and(is_object);
        if self.is_in_run && shadows {
            self.line("local in end");
        }
    }

    fn object_line(&mut self, line: &str) {
        self.line(line);
        self.is_in_run = true;
    }

    fn bind_class(&mut self, name: &Name, class: ClassId) {
        let tables = &mut self.modules.world.tables;
        let (ty, value) = (TypeName::of_class(tables, class), Value::of_class(tables, class));
        self.names.bind(name, ty);
        self.names.bind(name, value);
    }

    pub fn class_alias(&mut self, name: &Name, class: ClassId) {
        let keyword = if self.modules.world.tables.classes[class].is_interface {
            "interface"
        } else {
            "class"
        };
        let original = self.name(Entity::Class(class));
        self.line(&format!("{keyword} {} = {original}", ident(name)));
        self.bind_class(name, class);
    }

    pub fn classes(&mut self, group: &[(&Name, ClassId)]) {
        let original = |&(name, class): &(&Name, ClassId)| {
            let identity = Entity::Identity(self.modules.world.tables.classes[class].identity);
            (!self.is_home(identity, name)).then(|| self.name(identity))
        };
        let originals: Vec<Option<String>> = group.iter().map(original).collect();
        // An original is looked up before its run's names are bound.
        if self.is_in_run && originals.iter().any(Option::is_some) {
            self.line("local in end");
        }
        group.iter().for_each(|(name, _)| self.start_object(name));
        group.iter().for_each(|&(name, class)| self.bind_class(name, class));
        for (&(name, class), original) in group.iter().zip(originals) {
            let header = self.class_header(name, class);
            let tables = &self.modules.world.tables;
            let (view, real) =
                (&tables.classes[class], &tables.classes[tables.classes[class].identity]);
            let has_hidden_subclass =
                subclasses(tables, view.identity).any(|it| tables.classes[it].is_hidden);
            let notes = notes(&[
                (view.is_inert && !view.is_interface, note::INERT),
                (original.is_none() && view.is_abstract && !real.is_abstract, note::INSTANCES),
                (original.is_none() && real.is_sealed && has_hidden_subclass, note::SUBCLASSES),
            ]);
            self.object_line(&format!(
                "{notes}{header}{}",
                original.map_or(String::new(), |it| format!(" = {it}"))
            ));
        }
    }

    fn class_header(&mut self, name: &Name, class: ClassId) -> String {
        let info = self.modules.world.tables.classes[class].clone();
        let Texts { params, types, constraints } =
            self.texts(&info.params, &info.variances, &self.class_types(class));
        let mut types = types.into_iter();
        let mut typed = |names: Vec<String>| -> Vec<String> {
            names
                .into_iter()
                .zip(&mut types)
                .map(|(name, ty)| if name.is_empty() { ty } else { format!("{name} : {ty}") })
                .collect()
        };
        let arguments = typed(info.param_names.iter().map(ident).collect());
        let superclass = typed(info.superclass.iter().map(|_| String::new()).collect());
        let interfaces = typed(vec![String::new(); info.interfaces.len()]);
        let fields = typed(
            info.fields
                .iter()
                .map(|&it| self.modules.world.tables.fields[it].name.to_string())
                .collect(),
        );
        let clause = |before: &str, parts: &[String], after: &str| {
            if parts.is_empty() {
                String::new()
            } else {
                format!("{before}{}{after}", parts.join(", "))
            }
        };
        let is_sealed =
            info.is_sealed || self.modules.world.tables.classes[info.identity].is_sealed;
        let (sealed, name) = (if is_sealed { "sealed " } else { "" }, ident(name));
        if info.is_interface {
            return format!(
                "{sealed}interface {params}{name}{}{constraints}",
                clause(" extends ", &interfaces, "")
            );
        }
        let rest = [
            clause(" extends ", &superclass, ""),
            clause(" implements ", &interfaces, ""),
            constraints,
            clause(" of {", &fields, "}"),
        ];
        let abstraction = if info.is_abstract { "abstract " } else { "" };
        format!(
            "{sealed}{abstraction}class {params}{name}({}){}",
            arguments.join(", "),
            rest.concat()
        )
    }

    pub fn function(&mut self, name: &Name, value: &Value, function: FunctionId) {
        let entity = Entity::Function(function);
        let is_new = self.owns(entity) && self.scope.declared_functions.insert(function);
        let original = if is_new { String::new() } else { format!(" = {}", self.name(entity)) };
        self.start_object(name);
        let owner = self.owner_position(function, value.scheme.ty);
        let Texts { params, types, constraints } =
            self.spell_types(&value.scheme.params, &[], &[value.scheme.ty], Some(&owner), None);
        let tables = &self.modules.world.tables;
        let info = &tables.functions[function];
        let is_external = info.owner.is_some_and(|owner| tables.classes[owner].unit != info.unit);
        let notes =
            notes(&[(is_new && is_external && self.scope.kind != Kind::Signature, note::EXTERNAL)]);
        let name_text = self.nonfix(ident(name));
        self.object_line(&format!(
            "{notes}fun {params}{name_text} : {}{constraints}{original}",
            types[0]
        ));
        self.names.bind(name, value.clone());
    }

    /// The child indices that lead from a function's type to its owner position.
    fn owner_position(&self, function: FunctionId, mut ty: Ty) -> Vec<usize> {
        let (types, info) =
            (&self.modules.world.tables.types, &self.modules.world.tables.functions[function]);
        let mut path = vec![1; info.arguments.len() - 1];
        path.push(0);
        ty = path.iter().fold(ty, |ty, &index| types.children(ty)[index]);
        for label in &info.owner_path {
            let TyKind::Record(fields) = types.kind(ty) else { break };
            let index = fields.partition_point(|field| field.0 < *label);
            path.push(index);
            ty = fields[index].1;
        }
        path
    }

    fn nonfix(&self, name: String) -> String {
        let is_infix = self.infixes.contains(&&*name) || !name.starts_with(char::is_alphabetic);
        if is_infix { format!("op {name}") } else { name }
    }

    /// The cases since `marks` that a client could notice. An application checks even hidden ones.
    pub fn declared_cases(&self, marks: Marks, kind: Kind) -> Vec<Case> {
        let tables = &self.modules.world.tables;
        let new = tables.cases.iter().skip(marks.case.as_u32() as usize);
        let cases = new.filter_map(|(case, info)| {
            let is_live = tables.functions[info.function].cases.binary_search(&case).is_ok();
            let pattern = Pattern::of_case(tables, case).filter(|_| is_live)?;
            let is_hidden = info.is_hidden
                || pattern.classes().iter().any(|&class| tables.classes[class].is_hidden);
            let matters = self.names.is_known(Entity::Function(info.function))
                && (!is_hidden || kind == Kind::FunctorResult);
            let prefix = tables.units[info.unit].prefix.clone();
            matters.then_some(Case {
                function: info.function,
                pattern,
                is_hidden,
                is_glue: info.is_glue,
                prefix,
            })
        });
        cases.collect()
    }

    pub fn specified_cases(&self, headers: &[CaseHeader]) -> Vec<Case> {
        let case = |header: &CaseHeader| {
            let pattern = Pattern::of_row(&self.modules.world.tables, &header.pats)?;
            Some(Case {
                function: header.function,
                pattern,
                is_hidden: false,
                is_glue: header.is_glue,
                prefix: Name::default(),
            })
        };
        headers.iter().filter_map(case).collect()
    }

    /// Writes the cases that the structure at hand declared, as far as they can be named yet.
    pub fn own_cases(&mut self) {
        let prefix = Name::from(self.scope.path.join(".") + ".");
        let Some(cases) = self.scope.cases.get_mut(&prefix).map(std::mem::take) else { return };
        for case in cases {
            let missing = std::mem::take(&mut self.scope.missing);
            let line = self.case_line(&case);
            if std::mem::replace(&mut self.scope.missing, missing).is_empty() {
                self.object_line(&line);
            } else {
                self.scope.cases[&prefix].push(case);
            }
        }
    }

    pub fn remaining_cases(&mut self) {
        for case in std::mem::take(&mut self.scope.cases).into_values().flatten() {
            let line = self.case_line(&case);
            self.object_line(&line);
        }
    }

    fn case_line(&mut self, case: &Case) -> String {
        let mut spellings = Spellings::default();
        let function = self.name(Entity::Function(case.function));
        spellings.functions.insert(case.function, self.nonfix(function));
        let mut nodes = Vec::new();
        case.pattern.walk(&mut |node| nodes.push(node));
        for node in nodes {
            match (&node.test, self.modules.world.tables.types.tycon(node.ty)) {
                (&Test::Class(class), _) => {
                    let name = self.tested_class(class, node);
                    spellings.classes.insert(class, self.nonfix(name));
                }
                (&Test::Con(con), Some(tycon)) if con > ConId::LARGE_INT => {
                    let name = self.name(self.names.shown_constructor(con, tycon));
                    spellings.constructors.insert(con, self.nonfix(name));
                }
                _ => {}
            }
        }
        let call = Printer::spelled(&self.modules.world.tables, &spellings)
            .call(case.function, &case.pattern);
        let glue = if case.is_glue { "glue " } else { "" };
        format!("{}extend {glue}fun {call}", notes(&[(case.is_hidden, note::HIDDEN)]))
    }

    /// A name for `class` under which a pattern can list the fields of `node`.
    fn tested_class(&mut self, class: ClassId, node: &Node) -> String {
        let paths: Vec<_> =
            self.names.paths_to(&self.modules.world.tables, Entity::Identity(class)).collect();
        for path in paths {
            let Some(view) = self.names.resolve::<Value>(&path).and_then(Value::class) else {
                continue;
            };
            let shows = |part: &(Part, Pattern)| matches!(part.0, Part::Field(field) if self.shows_field(view, field));
            if node.parts.iter().all(shows) {
                return spell(&path);
            }
        }
        self.scope.missing.insert(if node.parts.is_empty() {
            Entity::Identity(class)
        } else {
            Entity::Class(class)
        });
        String::new()
    }

    fn shows_field(&mut self, view: ClassId, field: FieldId) -> bool {
        let (ty, label) = (
            self.modules.world.tables.own_type(view),
            Label::Name(self.modules.world.tables.fields[field].name.clone()),
        );
        self.modules.world.tables.fields[field].class.is_none()
            || self
                .modules
                .solver()
                .class_field(ty, &label)
                .is_some_and(|found| found.field == field)
    }
}
