//! Binding and resolving names.

use emlc_core::Tables;
use emlc_infer::Inference;
use emlc_syntax::ast::{Ident, Path};
use emlc_syntax::{Name, Sources, Span};

use super::builtin::Builtins;
use super::derive::{Derivable, Derived, Deriver};
use super::entries::{Target, TypeName, Value};
use super::env::{Basis, Env, Functor, Module, Signature, Structure};
use super::scopes::Scopes;
use crate::context::{Context, Reporter};
use crate::errors::names::Namespace;
use crate::log::{Log, Occurrence};
use crate::options::Options;

/// What it takes to bind and to resolve names.
pub struct Names<'c> {
    pub tables: &'c mut Tables,
    pub inference: &'c mut Inference,
    pub derived: &'c mut Derived,
    pub scopes: &'c mut Scopes,
    pub log: &'c mut Log,
    pub site: Site<'c>,
}

impl Context for Names<'_> {
    fn reporter(&mut self) -> Reporter<'_> {
        let Names { tables, inference, log, site, .. } = self;
        Reporter { tables, inference, log, sources: site.sources, prefix: "" }
    }
}

/// What is the same throughout a check.
#[derive(Clone, Copy)]
pub struct Site<'c> {
    pub sources: &'c Sources,
    pub options: &'c Options,
    pub builtins: &'c Builtins,
}

impl Site<'_> {
    /// Whether the text here gets no warnings, and its signatures and functors no check of their
    /// own: the library's are checked by its tests, and again at each use.
    pub fn is_trusted(&self, span: Span) -> bool {
        !self.options.warn_in_library && span.is_library(self.sources)
    }
}

/// An entry that has a place in the source.
pub trait Bindable: Derivable {
    fn span(&self) -> Span;

    fn occurrence(&self, _tables: &Tables, span: Span) -> Occurrence {
        Occurrence { span, namespace: Self::NAMESPACE, definition: self.span(), ty: None }
    }
}

impl Bindable for Value {
    fn span(&self) -> Span {
        self.span
    }

    fn occurrence(&self, tables: &Tables, span: Span) -> Occurrence {
        // Past any signature, to the code.
        let definition = match self.target {
            Target::Var(var) if tables.vars[var].span != Span::BUILTIN => tables.vars[var].span,
            _ => self.span,
        };
        Occurrence { span, namespace: Namespace::Value, definition, ty: Some(self.scheme.ty) }
    }
}

impl Bindable for TypeName {
    fn span(&self) -> Span {
        self.span
    }

    fn occurrence(&self, _: &Tables, span: Span) -> Occurrence {
        Occurrence {
            span,
            namespace: Namespace::Type,
            definition: self.span,
            ty: Some(self.scheme.ty),
        }
    }
}

impl Bindable for Structure {
    fn span(&self) -> Span {
        self.span
    }
}

impl Bindable for Signature {
    fn span(&self) -> Span {
        self.span
    }
}

impl Bindable for Functor {
    fn span(&self) -> Span {
        self.source.name.span
    }
}

impl Bindable for Basis {
    fn span(&self) -> Span {
        self.span
    }
}

impl Names<'_> {
    pub fn deriver(&mut self) -> Deriver<'_> {
        Deriver { tables: self.tables, derived: self.derived }
    }

    pub fn bind<T: Bindable>(&mut self, name: &Ident, entry: T) {
        self.record(name.span, &entry);
        self.scopes.bind(name.name.clone(), entry);
    }

    /// Notes for an editor what the name at `span` stands for.
    pub fn record<T: Bindable>(&mut self, span: Span, entry: &T) {
        if self.site.options.index_names && !self.inference.is_repeat {
            self.log.occurrences.push(entry.occurrence(self.tables, span));
        }
    }

    pub fn open(&mut self, module: &Module) {
        let opened = self.deriver().opened(module);
        self.scopes.open(&opened);
    }

    /// What a plain name stands for, if anything. Nothing is reported.
    pub fn find_name<T: Derivable>(&mut self, name: &Name) -> Option<T> {
        self.scopes.find(&mut Deriver { tables: self.tables, derived: self.derived }, name)
    }

    /// The same for a path.
    pub fn find<T: Derivable>(&mut self, path: &Path) -> Option<T> {
        let Some((first, rest)) = path.structures.split_first() else {
            return self.find_name(&path.last.name);
        };
        let outermost = self.find_structure(first)?;
        let mut deriver = self.deriver();
        let holder = rest
            .iter()
            .try_fold(outermost, |outer, step| deriver.get(&outer.module, &step.name))?;
        deriver.get(&holder.module, &path.last.name)
    }

    pub fn find_structure(&mut self, name: &Ident) -> Option<Structure> {
        let found = self.find_name::<Structure>(&name.name).or_else(|| {
            let is_builtin = name.name == "Builtin" && name.span.is_library(self.site.sources);
            is_builtin.then(|| self.site.builtins.structure.clone())
        })?;
        self.inference.has_subtyping |= found.module.objects.any;
        Some(found)
    }

    pub fn lookup<T: Bindable>(&mut self, path: &Path) -> Option<T> {
        self.lookup_as(path, T::NAMESPACE)
    }

    /// As `lookup`. An error speaks of `namespace`.
    pub fn lookup_as<T: Bindable>(&mut self, path: &Path, namespace: Namespace) -> Option<T> {
        if self.site.options.index_names {
            self.record_structures(&path.structures);
        }
        let found = self.find(path);
        match &found {
            Some(entry) => self.record(path.last.span, entry),
            None => self.report_unbound::<T>(path, namespace),
        }
        found
    }

    fn record_structures(&mut self, path: &[Ident]) -> Option<()> {
        let mut structure = self.find_structure(path.first()?)?;
        self.record(path[0].span, &structure);
        for step in &path[1..] {
            structure = self.deriver().get(&structure.module, &step.name)?;
            self.record(step.span, &structure);
        }
        Some(())
    }

    pub fn lookup_name<T: Bindable>(&mut self, name: &Ident) -> Option<T> {
        self.lookup(&Path { structures: Vec::new(), last: name.clone() })
    }

    /// The structure that `path` names; after an error, one in which nothing is unbound.
    pub fn lookup_structure(&mut self, path: &Path) -> Module {
        let plain = path.structures.is_empty().then(|| self.find_structure(&path.last)).flatten();
        plain.iter().for_each(|found| self.record(path.last.span, found));
        plain
            .or_else(|| self.lookup(path))
            .map_or_else(|| Module::new(Env::broken()), |it| it.module)
    }
}
