//! The state of one run of the checker.

use cranelift_entity::PrimaryMap;
use emlc_core::{Budget, ClassId, Dec, Tables, Ty, TyConId, TyParamId, VarId, VarInfo, Work};
use emlc_infer::{Inference, Operator, PendingId, Solver};
use emlc_syntax::ast::{Ident, Literal};
use emlc_syntax::{Code, Diagnostic, Name, Sources, Span, abort};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::Options;
use crate::builtin::{self, Builtins};
use crate::elab::{
    Blame, BoundedUse, CaseContext, Hindsight, Nest, Overloading, Pending, Structural, Suspect,
    TypeVariable,
};
use crate::modules::Units;
use crate::rules::Rules;
use crate::scopes::Scopes;

pub(crate) struct Checker<'a> {
    pub sources: &'a Sources,
    pub options: Options,
    pub tables: Tables,
    pub builtins: Builtins<'a>,
    pub inference: Inference,
    pub rules: Rules,
    pub scopes: Scopes<'a>,
    pub diagnostics: Vec<Diagnostic>,
    /// Counts also the errors that were not worth reporting, as they follow from others.
    pub error_count: usize,
    /// Names that a syntax error may have kept from being declared.
    pub dropped_names: FxHashSet<Name>,
    /// Names that have been reported as not in scope.
    pub unbound_names: FxHashSet<Name>,
    pub blames: Vec<Blame>,

    /// The structure-level declarations so far.
    pub decs: Vec<Dec>,
    pub units: Units<'a>,
    /// How the names that are declared here are qualified: `A.B.`.
    pub prefix: String,
    pub type_variables: Vec<TypeVariable>,
    /// The one `#` that may stand in the type at hand.
    pub owner_mark: Option<Span>,
    pub case: Option<CaseContext>,
    pub structural: Structural,
    /// Whether an existential type has been written. Till then, no call can capture.
    pub has_wildcards: bool,
    pub nest: Option<Nest>,
    /// Inside a type pattern: its `_`s so far.
    pub blanks: Option<Vec<TyParamId>>,
    /// Results of types that are still to be held against their stated bounds.
    pub bounded_bodies: Vec<(Ty, Ty, Span)>,
    /// Class types whose bounds and ancestors were perhaps not known when they were written.
    pub written_types: Vec<(Ty, Span)>,
    /// In the declaration at hand.
    pub bounded_uses: Vec<BoundedUse>,
    pub openable: Vec<(Ty, Span)>,
    pub suspects: Vec<Suspect<'a>>,
    /// Classes whose ancestors an error has left unknown.
    pub broken_classes: FxHashSet<ClassId>,

    /// `None` once it has been resolved.
    pub pending: PrimaryMap<PendingId, Option<Pending>>,
    /// Includes every unresolved entry of `pending`.
    pub open_pending: Vec<PendingId>,
    /// From earlier runs over the same program.
    pub known: Hindsight,
    pub learnt: &'a mut Hindsight,
    pub overloading: Vec<Overloading<'a>>,
    /// The type nodes that operators took by default, and where.
    pub defaulted: FxHashMap<Ty, (Operator, Span)>,
    pub operators: FxHashMap<(Operator, TyConId), VarId>,
    /// Literals whose types turned out to need another form than the usual one.
    pub special_literals: FxHashMap<Span, &'a Literal>,
    /// Structure-level variables of this file that were not generalised.
    pub monomorphic: Vec<VarId>,
    /// Functions that would have been polymorphic, but for the value restriction.
    pub restricted: FxHashSet<VarId>,
}

impl<'a> Checker<'a> {
    pub fn new(
        sources: &'a Sources,
        options: Options,
        hindsight: &'a mut Hindsight,
    ) -> Checker<'a> {
        let mut tables = Tables::default();
        tables.types.budget = Budget::new(sources.values().map(|file| file.text.len()).sum());
        let (builtins, base, decs) = builtin::declare(&mut tables);
        let mut inference = Inference::new(builtins.overloadable.clone());
        inference.final_children.clone_from(&hindsight.parents);
        Checker {
            sources,
            options,
            tables,
            inference,
            builtins,
            rules: Rules::default(),
            scopes: Scopes::new(base),
            diagnostics: Vec::new(),
            error_count: 0,
            dropped_names: FxHashSet::default(),
            unbound_names: FxHashSet::default(),
            blames: Vec::new(),
            decs,
            units: Units::default(),
            prefix: String::new(),
            type_variables: Vec::new(),
            owner_mark: None,
            case: None,
            structural: Structural::default(),
            has_wildcards: false,
            nest: None,
            blanks: None,
            bounded_bodies: Vec::new(),
            written_types: Vec::new(),
            bounded_uses: Vec::new(),
            openable: Vec::new(),
            suspects: Vec::new(),

            broken_classes: FxHashSet::default(),
            pending: PrimaryMap::new(),
            open_pending: Vec::new(),
            known: hindsight.clone(),
            learnt: hindsight,
            overloading: Vec::new(),
            defaulted: FxHashMap::default(),
            operators: FxHashMap::default(),
            special_literals: FxHashMap::default(),
            monomorphic: Vec::new(),
            restricted: FxHashSet::default(),
        }
    }

    pub fn solver(&mut self) -> Solver<'_> {
        Solver { tables: &mut self.tables, state: &mut self.inference }
    }

    pub fn fresh(&mut self) -> Ty {
        self.solver().fresh()
    }

    /// Runs `body` on the text at `span`, which is blamed if a limit is reached or the checker fails.
    pub fn at<T>(&mut self, span: Span, body: impl FnOnce(&mut Self) -> T) -> T {
        let place = if self.is_library(span) { Span::BUILTIN } else { span };
        self.with_budget(span.bytes(), |checker| abort::located(checker, body, |_| place))
    }

    /// For work that may look at any of the files.
    pub fn as_whole_program<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> T {
        self.with_budget(self.tables.types.budget.source_bytes, body)
    }

    fn with_budget<T>(&mut self, bytes: usize, body: impl FnOnce(&mut Self) -> T) -> T {
        abort::check_stack();
        let earlier = self.tables.types.budget.grant(Work::Types, bytes);
        let result = body(self);
        self.tables.types.budget.restore(earlier);
        result
    }

    pub fn report(&mut self, diagnostic: Diagnostic) {
        self.error_count += usize::from(diagnostic.is_error());
        self.diagnostics.push(diagnostic);
    }

    pub fn error(&mut self, code: Code, span: Span, message: impl Into<String>) {
        self.report(Diagnostic::new(code, span, message));
    }

    /// Points also at a declaration, unless that is the standard library's.
    pub fn with_declaration(&self, error: Diagnostic, span: Span, what: &str) -> Diagnostic {
        if self.is_library(span) {
            error
        } else {
            error.related(span, format!("{what} is declared here"))
        }
    }

    /// Runs `body`, and takes back what it reported.
    pub fn withholding<T>(&mut self, body: impl FnOnce(&mut Self) -> T) -> (T, Vec<Diagnostic>) {
        let before = self.diagnostics.len();
        let result = body(self);
        (result, self.diagnostics.split_off(before))
    }

    /// Runs `body` inside the structure `name`.
    pub fn within<T>(&mut self, name: &Ident, body: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.prefix.len();
        self.prefix.extend([&name.name, "."]);
        let result = body(self);
        self.prefix.truncate(outer);
        result
    }

    /// For a failure that follows from an error that has been reported.
    pub fn note_silent_error(&mut self) {
        self.error_count += 1;
    }

    pub fn is_library(&self, span: Span) -> bool {
        self.sources.get(span.file).is_none_or(|file| file.is_library)
    }

    pub fn text(&self, span: Span) -> &'a str {
        &self.sources[span.file].text[span.start as usize..span.end as usize]
    }

    /// Whether `second` starts on the line on which `first` ends.
    pub fn share_line(&self, first: Span, second: Span) -> bool {
        let file = self.sources.get(first.file).filter(|_| first.file == second.file);
        file.is_some_and(|file| file.line(first.end) == file.line(second.start))
    }

    pub fn qualified(&self, name: &Name) -> Name {
        if self.prefix.is_empty() { name.clone() } else { format!("{}{name}", self.prefix).into() }
    }

    pub fn new_var(&mut self, name: &Ident, ty: Ty) -> VarId {
        self.tables.vars.push(VarInfo { name: name.name.clone(), ty, span: name.span })
    }

    /// Reports each name that repeats an earlier one. Says whether all are distinct.
    pub fn require_distinct<'n>(
        &mut self,
        noun: &str,
        place: &str,
        names: impl IntoIterator<Item = &'n Ident>,
    ) -> bool {
        let names = names.into_iter().map(|ident| (&ident.name, ident.span));
        self.require_distinct_by(noun, place, names)
    }

    pub fn require_distinct_by<K: std::hash::Hash + Eq + std::fmt::Display>(
        &mut self,
        noun: &str,
        place: &str,
        names: impl Iterator<Item = (K, Span)>,
    ) -> bool {
        if names.size_hint().1.is_some_and(|count| count < 2) {
            return true;
        }
        let before = self.error_count;
        let mut seen = FxHashMap::default();
        for (name, span) in names {
            let Some(&first) = seen.get(&name) else {
                seen.insert(name, span);
                continue;
            };
            let message = format!("the {noun} `{name}` appears twice in {place}");
            let error = Diagnostic::new(Code::DuplicateName, span, message);
            self.report(error.label("again here").related(first, "first here"));
        }
        self.error_count == before
    }

    /// Reports a name that no declaration may bind.
    pub fn require_bindable(&mut self, name: &Ident, as_constructor: bool) {
        let is_reserved = matches!(&*name.name, "true" | "false" | "nil" | "::" | "ref")
            || as_constructor && name.name == "it";
        if is_reserved {
            let role = if name.name == "it" { "be a constructor" } else { "be declared again" };
            let message = format!("`{}` cannot {role}", name.name);
            let error = Diagnostic::new(Code::ReservedName, name.span, message);
            self.report(error.label("Standard ML reserves this name").help("choose another name"));
        }
    }
}
