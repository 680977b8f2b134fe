//! Checking against an interface. Its specifications are trusted, and stand for real declarations.

use cranelift_entity::EntityRef;
use emlc_core::patterns::{Pattern, case_owner};
use emlc_core::{CaseId, ClassId, ClassInfo, FunctionId, Memo, UnitId};
use emlc_syntax::ast::{
    AliasKind, ClassDec, FunctionDec, Ident, ObjectDec, Path, SourceTree, Spec,
};
use emlc_syntax::{Code, Label};
use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;

use super::note;
use crate::classes::runs::new_unit;
use crate::context::Context;
use crate::errors::modules::{SignatureError, UnitKind};
use crate::modules::elaborator::Modules;
use crate::modules::signatures::Specifier;
use crate::modules::specified::{complete_views, identify_ancestors};
use crate::modules::unnameable::Nameable;
use crate::multimethods::cases::CaseHeader;
use crate::names::entries::{TypeName, Value};
use crate::names::env::{Env, Module, Structure};
use crate::state::world::World;

fn has(notes: &[Ident], word: &str) -> bool {
    notes.iter().any(|note| note.name == word)
}

impl Modules<'_> {
    /// A part whose text is among `parts` means what it did when that was first read.
    pub fn interface_file(&mut self, tree: &SourceTree, parts: &mut Memo<String, Module>) {
        let texts: Vec<&str> =
            tree.group_spans.iter().map(|span| span.text(self.site.sources)).collect();
        let read = self.source_file(tree, |it| {
            let mut read: IndexMap<&str, Module, FxBuildHasher> = IndexMap::default();
            for (decs, &text) in tree.groups.iter().zip(&texts) {
                let known = parts.get(text).or(read.get(text)).cloned();
                let module =
                    known.unwrap_or_else(|| it.described_scope(|it| it.structure_decs(decs)));
                it.world.scopes.open(&module);
                it.world.scopes.shadowed.clear();
                read.insert(text, module);
            }
            read
        });
        read.into_iter().for_each(|(text, module)| parts.insert(text.into(), module));
    }

    /// What `body` binds. The classes and functions that it declares and leaves out are hidden.
    fn described_scope(&mut self, body: impl FnOnce(&mut Self)) -> Module {
        let first_unit = self.world.tables.units.next_key();
        self.world.scopes.push();
        body(self);
        let (env, tables) = (self.world.scopes.pop(), &mut self.world.tables);
        let mut named = Nameable::default();
        named.add(tables, &env);
        for unit in tables.units.values().skip(first_unit.index()) {
            for class in &unit.classes {
                tables.classes[*class].is_hidden = !named.classes.contains(class);
            }
            for function in &unit.functions {
                tables.functions[*function].is_hidden = !named.functions.contains(function);
            }
        }
        Module::new(env)
    }

    pub fn described(&mut self, specs: &[Spec]) {
        let hidden = self.real_specs(specs);
        self.hide_cases(&hidden);
    }

    /// Gives the cases that clients cannot count on.
    fn real_specs(&mut self, specs: &[Spec]) -> Vec<CaseId> {
        self.with_terms(|terms| {
            let mut specifier = Specifier::new(terms);
            specifier.specified.is_real = true;
            specifier.specs(specs);
            specifier.specified.hidden_cases
        })
    }

    fn hide_cases(&mut self, cases: &[CaseId]) {
        cases.iter().for_each(|&case| self.world.tables.cases[case].is_hidden = true);
    }

    /// A functor's result. An application is checked for what its argument may have broken.
    pub fn described_body(&mut self, specs: &[Spec]) -> Module {
        self.described_scope(|it| {
            let first_unit = it.world.tables.units.next_key();
            let hidden = it.real_specs(specs);
            if it.world.inference.is_repeat {
                let World { tables, rules, .. } = it.world;
                let faults: Vec<_> = tables
                    .units
                    .keys_from(first_unit)
                    .flat_map(|unit| rules.check_unit(tables, unit, &[]))
                    .collect();
                let is_own =
                    |code| matches!(code, Code::AmbiguousCases | Code::MissingLocalDefault);
                faults
                    .into_iter()
                    .filter(|fault| is_own(fault.code()))
                    .for_each(|fault| it.report(fault));
            }
            it.hide_cases(&hidden);
        })
    }
}

impl Specifier<'_, '_> {
    pub fn alias_spec(&mut self, kind: AliasKind, name: &Ident, path: &Path) -> Env {
        let (mut env, name) = (Env::default(), name.name.clone());
        match kind {
            AliasKind::Value => {
                _ = env.insert(
                    name,
                    self.terms.names().lookup(path).unwrap_or(Value::error(path.span())),
                )
            }
            AliasKind::Structure => {
                _ = env.insert(
                    name,
                    Structure {
                        module: self.terms.names().lookup_structure(path),
                        span: path.span(),
                    },
                )
            }
            AliasKind::Class => match self.original_class(path) {
                Some(class) => {
                    env.insert(name.clone(), TypeName::of_class(self.terms.tables, class));
                    env.insert(name, Value::of_class(self.terms.tables, class));
                }
                None => env.is_broken = true,
            },
        }
        env
    }

    fn original_class(&mut self, path: &Path) -> Option<ClassId> {
        let class = self.terms.names().lookup::<TypeName>(path)?.class;
        if class.is_none() {
            self.report(SignatureError::OriginalNoClass(path.clone()));
        }
        class
    }

    /// The classes, functions and cases of a structure that the interface describes.
    pub fn described_objects(&mut self, run: &[ObjectDec]) {
        let unit = self.unit(&UnitKind::Described);
        let (mut class_decs, mut function_decs) = (Vec::new(), Vec::new());
        for dec in run {
            match dec {
                ObjectDec::Class(dec) => class_decs
                    .push((dec, dec.original.as_ref().and_then(|it| self.original_class(it)))),
                ObjectDec::Function(dec) => function_decs.push((
                    dec,
                    dec.original.as_ref().and_then(|it| self.terms.names().lookup(it)),
                )),
                ObjectDec::Case(_) => {}
            }
        }
        let (classes, functions) = self.terms.declare_objects(run, unit, true);
        let mut views = Vec::new();
        for (&class, &(dec, original)) in classes.iter().zip(&class_decs) {
            self.terms.tables.classes[class].is_formal = false;
            self.terms.tables.classes[class].is_inert = has(&dec.notes, note::INERT);
            views.extend(
                original.filter(|&it| self.make_view(class, it, dec)).map(|it| (class, it)),
            );
        }
        identify_ancestors(self.terms.tables, &classes);
        complete_views(&mut self.solver(), &views);
        for (&class, (dec, _)) in classes.iter().zip(class_decs).filter(|it| it.1.1.is_none()) {
            self.described_class(class, dec);
        }
        for (function, (dec, original)) in functions.into_iter().zip(function_decs) {
            match original {
                Some(original) => self.function_view(function, dec, &original),
                None => self.described_function(function, dec),
            }
        }
        for dec in run {
            if let ObjectDec::Case(dec) = dec
                && let Some(header) = self.terms.case_spec(dec)
            {
                let home = self.home_of(&header, unit);
                let case = header.register(self.terms.tables, home);
                self.specified.hidden_cases.extend(has(&dec.notes, note::HIDDEN).then_some(case));
            }
        }
    }

    fn make_view(&mut self, view: ClassId, original: ClassId, dec: &ClassDec) -> bool {
        let ClassInfo { identity, unit, ref params, .. } = self.terms.tables.classes[original];
        if params.len() != dec.ty_params.len() {
            self.report(SignatureError::OriginalArity(dec.name.clone()));
            return false;
        }
        let ty = self.terms.tables.own_type(original);
        for field in self.terms.tables.classes[view].fields.clone() {
            let label = Label::Name(self.terms.tables.fields[field].name.clone());
            if let Some(found) = self.solver().class_field(ty, &label) {
                self.terms.tables.fields[field].identity = found.field;
            }
        }
        let is_formal = self.terms.tables.classes[identity].is_formal;
        let info = &mut self.terms.tables.classes[view];
        (info.identity, info.unit, info.is_formal) = (identity, unit, is_formal);
        true
    }

    fn described_class(&mut self, class: ClassId, dec: &ClassDec) {
        let unit = self.terms.tables.classes[class].unit;
        self.terms.tables.units[unit].classes.push(class);
        self.terms
            .tables
            .parents(class)
            .into_iter()
            .for_each(|parent| self.terms.tables.classes[parent].children.push(class));
        if has(&dec.notes, note::SUBCLASSES) {
            let (identity, ty) =
                (self.terms.tables.classes.next_key(), self.terms.tables.own_type(class));
            let (ancestors, parent) =
                (self.solver().supertypes(ty), self.terms.tables.classes[class].clone());
            let (superclass, interfaces) =
                if parent.is_interface { (None, vec![ty]) } else { (Some(ty), vec![]) };
            let (children, fields) = Default::default();
            let hidden = ClassInfo {
                identity,
                ancestors,
                superclass,
                interfaces,
                children,
                fields,
                ..parent
            };
            self.terms.tables.classes.push(ClassInfo {
                is_hidden: true,
                is_sealed: false,
                is_abstract: true,
                ..hidden
            });
            self.terms.tables.classes[class].children.push(identity);
        }
        // Clients go by an abstract view, and the modular rules by the concrete class.
        if has(&dec.notes, note::INSTANCES) {
            let view = self.terms.tables.classes.push(self.terms.tables.classes[class].clone());
            self.terms.tables.classes[class].is_abstract = false;
            let (name, value) = (
                TypeName::of_class(self.terms.tables, view),
                Value::of_class(self.terms.tables, view),
            );
            self.terms.scopes.top().insert(dec.name.name.clone(), name);
            self.terms.scopes.top().insert(dec.name.name.clone(), value);
        }
    }

    fn described_function(&mut self, function: FunctionId, dec: &FunctionDec) {
        let owner = self.terms.tables.functions[function]
            .owner
            .map(|owner| self.terms.tables.classes[owner].identity);
        let unit = match owner {
            Some(owner) if !has(&dec.notes, note::EXTERNAL) => {
                self.terms.tables.classes[owner].unit
            }
            _ => new_unit(
                self.terms.tables,
                &UnitKind::Described,
                &self.terms.lexical.prefix,
                self.terms.site.sources,
            ),
        };
        let info = &mut self.terms.tables.functions[function];
        (info.owner, info.unit) = (owner, unit);
        self.terms.tables.units[unit].functions.push(function);
    }

    fn function_view(&mut self, spec: FunctionId, dec: &FunctionDec, original: &Value) {
        self.terms.tables.functions[spec].owner = None;
        let Some(view) = self.terms.names().find_name::<Value>(&dec.name.name) else { return };
        let arity = |function: FunctionId| self.terms.tables.functions[function].arguments.len();
        if original.function().map(arity) != Some(arity(spec))
            || original.scheme.params.len() != view.scheme.params.len()
        {
            return self.report(SignatureError::OriginalFunction(dec.name.clone()));
        }

        self.terms.scopes.top().insert(
            dec.name.name.clone(),
            Value { scheme: view.scheme, span: view.span, ..original.clone() },
        );
    }

    /// The later of the two units in which a case may stand.
    fn home_of(&self, header: &CaseHeader, fallback: UnitId) -> UnitId {
        let pattern = Pattern::of_row(self.terms.tables, &header.pats);
        let owner =
            pattern.and_then(|pattern| case_owner(self.terms.tables, header.function, &pattern));
        owner.map_or(fallback, |it| {
            self.terms.tables.classes[it]
                .unit
                .max(self.terms.tables.functions[header.function].unit)
        })
    }
}
