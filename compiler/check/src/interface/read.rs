//! Checking against an interface. Its specifications are trusted, and stand for real declarations.

use std::rc::Rc;

use emlc_core::patterns::{Pattern, case_owner};
use emlc_core::{ClassId, ClassInfo, FunctionId, UnitId};
use emlc_syntax::ast::{
    AliasKind, ClassDec, FunctionDec, Ident, ObjectDec, Path, SourceTree, Spec,
};
use emlc_syntax::{Code, Label};

use super::note;
use crate::checker::Checker;
use crate::elab::{CaseHeader, Specified};
use crate::env::{Env, Structure, TypeName, Value};
use crate::modules::{Bases, Named};

fn has(notes: &[Ident], word: &str) -> bool {
    notes.iter().any(|note| note.name == word)
}

impl<'a> Checker<'a> {
    /// A part whose text has been read before means what it did then.
    pub(crate) fn interface_parts(&mut self, tree: &'a SourceTree, bases: &mut Bases<'a>) {
        for (decs, text) in tree.groups.iter().zip(self.part_texts(tree)) {
            let env = bases.parts.entry(text).or_insert_with(|| {
                let first_unit = self.tables.units.len();
                self.scopes.push();
                self.structure_decs(decs);
                let env = self.scopes.pop();
                self.hide_unnamed(first_unit, &env);
                env
            });
            self.scopes.open(env);
            self.scopes.shadowed.clear();
        }
    }

    pub(crate) fn described(&mut self, specs: &'a [Spec]) {
        let mut specified = Specified { is_real: true, ..Specified::default() };
        self.specs(specs, &mut specified);
        self.hide_cases(&specified);
    }

    /// A functor's result. An application is checked for what its argument may have broken.
    pub(crate) fn described_body(&mut self, specs: &'a [Spec]) -> Rc<Env<'a>> {
        let first_unit = self.tables.units.len();
        let mut specified = Specified { is_real: true, ..Specified::default() };
        self.scopes.push();
        self.specs(specs, &mut specified);
        let env = self.scopes.pop();
        for unit in self
            .tables
            .units
            .keys()
            .skip(first_unit)
            .filter(|_| self.inference.is_repeat)
            .collect::<Vec<_>>()
        {
            let faults = self.rules.check_unit(&mut self.tables, unit, &[], &[]).into_iter();
            let is_own = |code| matches!(code, Code::AmbiguousCases | Code::MissingLocalDefault);
            faults.filter(|fault| is_own(fault.code)).for_each(|fault| self.report(fault));
        }
        self.hide_cases(&specified);
        self.hide_unnamed(first_unit, &env);
        env
    }

    fn hide_cases(&mut self, specified: &Specified) {
        specified.hidden_cases.iter().for_each(|&case| self.tables.cases[case].is_hidden = true);
    }

    fn hide_unnamed(&mut self, first_unit: usize, env: &Env<'a>) {
        let mut named = Named::default();
        named.add(&self.tables, env);
        let tables = &mut self.tables;
        for unit in tables.units.values().skip(first_unit) {
            for class in &unit.classes {
                tables.classes[*class].is_hidden = !named.classes.contains(class);
            }
            for function in &unit.functions {
                tables.functions[*function].is_hidden = !named.functions.contains(function);
            }
        }
    }

    pub(crate) fn alias_spec(&mut self, kind: AliasKind, name: &Ident, path: &Path) -> Env<'a> {
        let (mut env, name) = (Env::default(), name.name.clone());
        match kind {
            AliasKind::Value => {
                _ = env.insert(name, self.lookup(path).unwrap_or(Value::error(path.span())))
            }
            AliasKind::Structure => _ = env.insert(name, Structure(self.lookup_structure(path))),
            AliasKind::Class => match self.original_class(path) {
                Some(class) => {
                    env.insert(name.clone(), self.class_type_name(class));
                    env.insert(name, self.class_value(class));
                }
                None => env.is_broken = true,
            },
        }
        env
    }

    fn original_class(&mut self, path: &Path) -> Option<ClassId> {
        let class = self.lookup::<TypeName>(path)?.class;
        if class.is_none() {
            self.error(
                Code::BadSignature,
                path.span(),
                format!("`{path}` is not a class or an interface"),
            );
        }
        class
    }

    /// The classes, functions and cases of a structure that the interface describes.
    pub(crate) fn described_objects(&mut self, run: &'a [ObjectDec], specified: &mut Specified) {
        let unit = *specified.unit.get_or_insert_with(|| self.new_unit(self.describe_interface()));
        let (mut class_decs, mut function_decs) = (Vec::new(), Vec::new());
        for dec in run {
            match dec {
                ObjectDec::Class(dec) => class_decs
                    .push((dec, dec.original.as_ref().and_then(|it| self.original_class(it)))),
                ObjectDec::Function(dec) => {
                    function_decs.push((dec, dec.original.as_ref().and_then(|it| self.lookup(it))))
                }
                ObjectDec::Case(_) => {}
            }
        }
        let (classes, functions) = self.declare_objects(run, unit, true);
        let mut views = Vec::new();
        for (&class, &(dec, original)) in classes.iter().zip(&class_decs) {
            self.tables.classes[class].is_formal = false;
            self.tables.classes[class].is_inert = has(&dec.notes, note::INERT);
            views.extend(
                original.filter(|&it| self.make_view(class, it, dec)).map(|it| (class, it)),
            );
        }
        self.identify_ancestors(&classes);
        self.complete_views(&views);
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
                && let Some(header) = self.case_spec(dec)
            {
                let home = self.home_of(&header, unit);
                let case = self.register_case(header, home);
                specified.hidden_cases.extend(has(&dec.notes, note::HIDDEN).then_some(case));
            }
        }
    }

    fn describe_interface(&self) -> String {
        self.prefix
            .strip_suffix('.')
            .map_or("an interface file".into(), |name| format!("structure `{name}`"))
    }

    fn make_view(&mut self, view: ClassId, original: ClassId, dec: &ClassDec) -> bool {
        let ClassInfo { identity, unit, ref params, .. } = self.tables.classes[original];
        if params.len() != dec.ty_params.len() {
            let message =
                format!("`{}` and its original differ in their type parameters", dec.name.name);
            self.error(Code::TypeArity, dec.name.span, message);
            return false;
        }
        let ty = self.own_type(original);
        for field in self.tables.classes[view].fields.clone() {
            if let Some(found) =
                self.class_field(ty, &Label::Name(self.tables.fields[field].name.clone()))
            {
                self.tables.fields[field].identity = found.field;
            }
        }
        let is_formal = self.tables.classes[identity].is_formal;
        let info = &mut self.tables.classes[view];
        (info.identity, info.unit, info.is_formal) = (identity, unit, is_formal);
        true
    }

    fn described_class(&mut self, class: ClassId, dec: &ClassDec) {
        let unit = self.tables.classes[class].unit;
        self.tables.units[unit].classes.push(class);
        self.parents(class)
            .into_iter()
            .for_each(|parent| self.tables.classes[parent].children.push(class));
        if has(&dec.notes, note::SUBCLASSES) {
            let (identity, ty) = (self.tables.classes.next_key(), self.own_type(class));
            let (ancestors, parent) =
                (self.solver().supertypes(ty), self.tables.classes[class].clone());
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
            self.tables.classes.push(ClassInfo {
                is_hidden: true,
                is_sealed: false,
                is_abstract: true,
                ..hidden
            });
            self.tables.classes[class].children.push(identity);
        }
        // Clients go by an abstract view, and the modular rules by the concrete class.
        if has(&dec.notes, note::INSTANCES) {
            let view = self.tables.classes.push(self.tables.classes[class].clone());
            self.tables.classes[class].is_abstract = false;
            let (name, value) = (self.class_type_name(view), self.class_value(view));
            self.scopes.top().insert(dec.name.name.clone(), name);
            self.scopes.top().insert(dec.name.name.clone(), value);
        }
    }

    fn described_function(&mut self, function: FunctionId, dec: &FunctionDec) {
        let owner =
            self.tables.functions[function].owner.map(|owner| self.tables.classes[owner].identity);
        let unit = match owner {
            Some(owner) if !has(&dec.notes, note::EXTERNAL) => self.tables.classes[owner].unit,
            _ => self.new_unit(self.describe_interface()),
        };
        let info = &mut self.tables.functions[function];
        (info.owner, info.unit) = (owner, unit);
        self.tables.units[unit].functions.push(function);
    }

    fn function_view(&mut self, spec: FunctionId, dec: &FunctionDec, original: &Value) {
        self.tables.functions[spec].owner = None;
        let Some(view) = self.scopes.find::<Value>(&dec.name.name) else { return };
        let arity = |function: FunctionId| self.tables.functions[function].arguments.len();
        if original.function().map(arity) != Some(arity(spec))
            || original.scheme.params.len() != view.scheme.params.len()
        {
            let message =
                format!("`{}` is not the same extensible function as its original", dec.name.name);
            return self.error(Code::BadSignature, dec.name.span, message);
        }

        self.scopes.top().insert(
            dec.name.name.clone(),
            Value { scheme: view.scheme, span: view.span, ..original.clone() },
        );
    }

    /// The later of the two units in which a case may stand.
    fn home_of(&self, header: &CaseHeader, fallback: UnitId) -> UnitId {
        let pattern = Pattern::of_row(&self.tables, &header.pats);
        let owner = pattern.and_then(|pattern| case_owner(&self.tables, header.function, &pattern));
        owner.map_or(fallback, |it| {
            self.tables.classes[it].unit.max(self.tables.functions[header.function].unit)
        })
    }
}
