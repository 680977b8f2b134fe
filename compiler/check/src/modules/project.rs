//! A whole program: its files, in the scopes that ML Basis files give them.

use std::rc::Rc;

use emlc_core::{Equality, Program, TyConDef, Types, VarId};
use emlc_syntax::ast::{Ident, SourceTree};
use emlc_syntax::project::{BasDec, BasExp, BasisId, ModuleKind, Project};
use emlc_syntax::{Code, Diagnostic, Span, abort};
use rustc_hash::FxHashMap;

use crate::checker::Checker;
use crate::env::{Basis, Entry, Env, Functor, Signature, Structure, Value};

pub(crate) struct Bases<'a> {
    project: &'a Project,
    evaluated: FxHashMap<BasisId, Rc<Env<'a>>>,
    /// The parts of interfaces, by their text.
    pub parts: FxHashMap<&'a str, Rc<Env<'a>>>,
    /// The library's `Process`, which programs may not be able to name.
    process: Option<Structure<'a>>,
}

impl<'a> Bases<'a> {
    pub fn new(project: &'a Project) -> Bases<'a> {
        Bases {
            project,
            evaluated: FxHashMap::default(),
            parts: FxHashMap::default(),
            process: None,
        }
    }
}

impl<'a> Checker<'a> {
    /// Whether the text here gets no warnings, and its signatures and functors no check of their
    /// own: the library's are checked by its tests, and again at each use.
    pub(super) fn is_trusted(&self, span: Span) -> bool {
        !self.options.warn_in_library && self.is_library(span)
    }

    pub(crate) fn project(&mut self, project: &'a Project) -> Option<Program> {
        let mut bases = Bases::new(project);
        self.import(project.library, &mut bases);
        let [finish, uncaught] = ["finish", "uncaught"].map(|name| self.process_hook(name, &bases));
        let library_len = self.decs.len();
        self.import(project.root, &mut bases);
        self.as_whole_program(|checker| {
            checker.require_unambiguous_reads();
            let at_link = checker.rules.check_program(&mut checker.tables, &checker.decs);
            at_link.into_iter().for_each(|error| checker.report(error));
        });
        let (finish, uncaught) = finish.zip(uncaught).filter(|_| self.error_count == 0)?;
        let (tables, decs) = (std::mem::take(&mut self.tables), std::mem::take(&mut self.decs));
        Some(Program { tables, decs, library_len, finish, uncaught })
    }

    fn process_hook(&mut self, name: &str, bases: &Bases<'a>) -> Option<VarId> {
        let name = Ident { name: name.into(), span: Span::BUILTIN };
        let Some(value) = bases.process.as_ref().and_then(|it| it.0.get::<Value>(&name.name))
        else {
            let message = format!("the standard library does not define `Process.{}`", name.name);
            self.report(abort::fault(message));
            return None;
        };
        let mut wrapper = Vec::new();
        let var = self.as_variable(value, &name, &mut wrapper);
        self.decs.append(&mut wrapper);
        Some(var)
    }

    pub(crate) fn import(&mut self, basis: BasisId, bases: &mut Bases<'a>) -> Rc<Env<'a>> {
        if let Some(env) = bases.evaluated.get(&basis) {
            return env.clone();
        }
        let outer = self.scopes.enter(Rc::default());
        self.basis_decs(&bases.project.bases[basis], bases);
        let env = self.scopes.leave(outer);
        self.units.note_shared(&env);
        bases.evaluated.insert(basis, env.clone());
        // The library's classes count from when the program names a structure that has one.
        self.inference.has_subtyping &= basis != bases.project.library;
        env
    }

    pub(crate) fn basis_decs(&mut self, decs: &'a [BasDec], bases: &mut Bases<'a>) {
        abort::check_stack();
        for dec in decs {
            match dec {
                BasDec::Source(tree) => {
                    let end = self.sources[tree.file].text.len() as u32;
                    let whole = Span { file: tree.file, start: 0, end };
                    self.at(whole, |checker| checker.file(tree, bases));
                    if self.sources[tree.file].is_library {
                        let process = self.scopes.top().get(&"Process".into()).cloned();
                        bases.process = process.or(bases.process.take());
                    }
                }
                BasDec::Import(basis) => {
                    let env = self.import(*basis, bases);
                    self.scopes.open(&env);
                    // Each `.mlb` file can still be imported for what it declares.
                    self.scopes.shadowed.clear();
                }
                BasDec::Local(hidden, shown, span) => {
                    self.local(*span, hidden, shown, |checker, decs| {
                        checker.basis_decs(decs, bases)
                    });
                    self.note_shadowed(*span);
                    self.check_unnameable();
                }
                BasDec::Basis(binds) => {
                    self.require_distinct(
                        "basis",
                        "this declaration",
                        binds.iter().map(|bind| &bind.0),
                    );
                    let envs: Vec<_> =
                        binds.iter().map(|bind| self.basis_exp(&bind.1, bases)).collect();
                    binds
                        .iter()
                        .zip(envs)
                        .for_each(|(bind, env)| self.scopes.bind(bind.0.name.clone(), Basis(env)));
                }
                BasDec::Open(names) => {
                    let envs: Vec<_> = names.iter().map(|name| self.named_basis(name)).collect();
                    envs.iter().for_each(|env| self.scopes.open(env));
                    self.note_shadowed(names.first().map_or(Span::BUILTIN, |name| name.span));
                }
                BasDec::Rename(ModuleKind::Structure, binds) => self.rename::<Structure>(binds),
                BasDec::Rename(ModuleKind::Signature, binds) => self.rename::<Signature>(binds),
                BasDec::Rename(ModuleKind::Functor, binds) => self.rename::<Functor>(binds),
            }
        }
    }

    fn named_basis(&mut self, name: &Ident) -> Rc<Env<'a>> {
        self.lookup_name::<Basis>(name).map_or_else(|| Rc::new(Env::broken()), |basis| basis.0)
    }

    fn basis_exp(&mut self, exp: &'a BasExp, bases: &mut Bases<'a>) -> Rc<Env<'a>> {
        match exp {
            BasExp::Name(name) => self.named_basis(name),
            BasExp::Bas(decs) => {
                self.scopes.push();
                self.basis_decs(decs, bases);
                self.scopes.pop()
            }
            BasExp::Let(decs, body) => {
                self.scopes.push();
                self.basis_decs(decs, bases);
                let env = self.basis_exp(body, bases);
                self.scopes.pop();
                env
            }
        }
    }

    fn rename<T: Entry<'a>>(&mut self, binds: &[(Ident, Ident)]) {
        self.require_distinct(T::NOUN, "this declaration", binds.iter().map(|bind| &bind.0));
        let entries: Vec<Option<T>> = binds.iter().map(|bind| self.lookup_name(&bind.1)).collect();
        for ((name, _), entry) in binds.iter().zip(entries) {
            match entry {
                Some(entry) => self.scopes.bind(name.name.clone(), entry),
                None => _ = self.dropped_names.insert(name.name.clone()),
            }
            self.note_shadowed(name.span);
        }
    }

    fn file(&mut self, tree: &'a SourceTree, bases: &mut Bases<'a>) {
        self.dropped_names.extend(tree.dropped_names.iter().cloned());
        let errors_before = self.error_count;
        let description = format!("the top level of `{}`", self.sources[tree.file].path);
        self.open_unit(description, Span { file: tree.file, start: 0, end: 0 });
        if !tree.dropped_names.is_empty() {
            self.units.note_syntax_error();
        }
        if tree.is_interface {
            self.interface_parts(tree, bases);
        } else {
            tree.groups.iter().for_each(|group| self.structure_decs(group));
        }
        self.close_unit();
        self.fix_monomorphic(self.error_count == errors_before);
    }

    /// A file's verdict may not depend on its clients, so what it left unknown becomes a new type.
    pub(super) fn fix_monomorphic(&mut self, should_warn: bool) {
        for var in std::mem::take(&mut self.monomorphic) {
            let (ty, span) = (self.tables.vars[var].ty, self.tables.vars[var].span);
            let unknowns = self.tables.types.unknowns_in(ty);
            if should_warn && !unknowns.is_empty() {
                let (name, shown) = (self.tables.vars[var].name.clone(), self.show(ty));
                let message = format!("the type of `{name}`, `{shown}`, cannot be generalised");
                let warning = Diagnostic::new(Code::ValueRestriction, span, message)
                    .label("its expression runs code, and nothing in this file fixes its type")
                    .help("annotate its type, or make it a function with a parameter");
                self.report(warning);
            }
            for (index, unknown) in unknowns.into_iter().enumerate() {
                if let Some(id) = self.tables.types.unknown(unknown) {
                    let equality = self.inference.unknowns[id].equality;
                    let name = Ident {
                        name: format!("_{}", emlc_core::show::variable_name(index)).into(),
                        span,
                    };
                    let equality = if equality { Equality::IfArguments } else { Equality::Never };
                    let def = TyConDef::Abstract { hides: Some(Types::UNIT) };
                    let fixed = self.new_tycon(&name, &[], equality, def).1.scheme.ty;
                    self.tables.types.link(unknown, fixed);
                }
            }
        }
    }
}
