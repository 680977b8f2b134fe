//! The scopes of the type variables that the user writes.

use emlc_syntax::ast::{
    self, Dec, DecKind, ExnBind, Exp, ExpKind, FunBind, Ident, Pat, PatKind, Rule,
};
use emlc_syntax::{Code, Diagnostic};

use crate::checker::Checker;
use crate::env::Scheme;
use crate::tables::TyParamId;
use crate::types::{Ty, Types};

pub(crate) struct TypeVariable {
    pub name: Ident,
    pub ty: Ty,
}

impl Checker<'_> {
    pub(crate) fn find_type_variable(&self, name: &Ident) -> Option<&TypeVariable> {
        self.type_variables.iter().rfind(|variable| variable.name.name == name.name)
    }

    pub(crate) fn type_variable(&mut self, name: &Ident) -> Ty {
        if let Some(variable) = self.find_type_variable(name) {
            return variable.ty;
        }
        let message = format!("unbound type variable `{}`", name.name);
        let mut recent = self.diagnostics.iter().rev();
        let earlier = recent.find(|error| error.message == message);
        if earlier.is_some_and(|error| self.share_line(error.span, name.span)) {
            self.note_silent_error();
            return Types::ERROR;
        }
        let error = Diagnostic::new(Code::TypeVariable, name.span, message)
            .label("no declaration around this has it as a parameter")
            .help(format!(
                "a type or a class lists its parameters before its name: `{} t`",
                name.name
            ));
        self.report(error);
        Types::ERROR
    }

    /// Brings new parameters into scope. They cannot leave declarations of the next level.
    pub(crate) fn declare_type_variables<'n>(
        &mut self,
        names: impl IntoIterator<Item = &'n Ident> + Clone,
    ) -> Vec<TyParamId> {
        self.require_distinct("type variable", "this list", names.clone());
        let declare = |name: &Ident| {
            let param = self.tables.new_param(name.name.clone(), name.name.starts_with("''"));
            self.inference.param_levels[param] = self.inference.level + 1;
            let ty = self.tables.ty_params[param].ty;
            self.type_variables.push(TypeVariable { name: name.clone(), ty });
            param
        };
        names.into_iter().map(declare).collect()
    }

    /// Runs `body` with existing parameters in scope under these names.
    pub(crate) fn with_type_variables<T>(
        &mut self,
        names: &[Ident],
        params: &[TyParamId],
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let outer = self.type_variables.len();
        let types = self.tables.param_types(params);
        let variables =
            names.iter().zip(types).map(|(name, ty)| TypeVariable { name: name.clone(), ty });
        self.type_variables.extend(variables);
        let result = body(self);
        self.type_variables.truncate(outer);
        result
    }

    /// Runs `body` with new parameters in scope: those `listed`, then those `used` that are not
    /// in scope yet.
    pub(crate) fn with_new_type_variables<T>(
        &mut self,
        listed: &[Ident],
        used: Unguarded<'_>,
        body: impl FnOnce(&mut Self, &[TyParamId]) -> T,
    ) -> T {
        let outer = self.type_variables.len();
        let mut params = self.declare_type_variables(listed);
        let implicit =
            used.found.into_iter().filter(|name| self.find_type_variable(name).is_none());
        params.extend(self.declare_type_variables(implicit.collect::<Vec<_>>()));
        let result = body(self, &params);
        self.type_variables.truncate(outer);
        result
    }

    /// The scheme of a specified value or an extensible function.
    pub(crate) fn written_scheme(
        &mut self,
        listed: &[Ident],
        ty: &ast::Ty,
        constraints: &[ast::Constraint],
    ) -> Scheme {
        self.with_new_type_variables(
            listed,
            Unguarded::of_type(ty, constraints),
            |checker, params| {
                let ty = checker.ty(ty);
                Scheme::new(&checker.constrain(params, constraints, false), ty)
            },
        )
    }

    /// A `val` or a `fun` may not list a type variable that is in scope already.
    pub(crate) fn require_unscoped(&mut self, listed: &[Ident]) {
        for name in listed {
            if let Some(outer) = self.find_type_variable(name) {
                let message = format!("the type variable `{}` is already in scope", name.name);
                let error = Diagnostic::new(Code::TypeVariable, name.span, message)
                    .label("bound again here")
                    .related(outer.name.span, "an outer declaration binds it, because of this")
                    .help("rename one of them");
                self.report(error);
            }
        }
    }
}

/// Finds the type variables that stand in some syntax, but not in a `val` or `fun` inside it.
#[derive(Default)]
pub(crate) struct Unguarded<'t> {
    pub found: Vec<&'t Ident>,
    /// What the type declaration, the `exists` or the rule at hand binds.
    bound: Vec<&'t Ident>,
    pub has_typecase: bool,
}

impl<'t> Unguarded<'t> {
    pub fn of_type(ty: &'t ast::Ty, constraints: &'t [ast::Constraint]) -> Unguarded<'t> {
        let mut unguarded = Unguarded::default();
        unguarded.ty(ty);
        unguarded.constraints(constraints);
        unguarded
    }

    fn constraints(&mut self, all: &'t [ast::Constraint]) {
        all.iter().flat_map(|it| [&it.left, &it.right]).for_each(|side| self.ty(side));
    }

    /// Gives how many names were bound before.
    fn bind(&mut self, names: impl IntoIterator<Item = &'t Ident>) -> usize {
        let outer = self.bound.len();
        self.bound.extend(names);
        outer
    }

    fn name(&mut self, name: &'t Ident) {
        let mut known = self.found.iter().copied().chain(self.bound.iter().copied());
        if !known.any(|known| known.name == name.name) {
            self.found.push(name);
        }
    }

    pub fn ty(&mut self, ty: &'t ast::Ty) {
        match &ty.kind {
            ast::TyKind::Var(name) => self.name(name),
            ast::TyKind::Con(parts, _)
            | ast::TyKind::Tuple(parts)
            | ast::TyKind::Intersection(parts) => {
                parts.iter().for_each(|part| self.ty(part));
            }
            ast::TyKind::Record(rows) => rows.iter().for_each(|row| self.ty(&row.value)),
            ast::TyKind::Arrow(from, to) => [from, to].into_iter().for_each(|side| self.ty(side)),
            ast::TyKind::Structural(class, rows) => {
                self.ty(class);
                rows.iter().for_each(|row| self.ty(&row.value));
            }
            ast::TyKind::Owner(inner) => self.ty(inner),
            ast::TyKind::Wildcard { upper, lower } => {
                upper.iter().chain(lower).for_each(|it| self.ty(it))
            }
            ast::TyKind::Exists(names, body, constraints) => {
                let outer = self.bind(names);
                self.ty(body);
                self.constraints(constraints);
                self.bound.truncate(outer);
            }
            ast::TyKind::Match(scrutinee, rules) => {
                self.ty(scrutinee);
                for (pattern, body) in rules {
                    let outer = self.bind(Unguarded::of_type(pattern, &[]).found);
                    self.ty(body);
                    self.bound.truncate(outer);
                }
            }
            ast::TyKind::Any | ast::TyKind::Int(_) | ast::TyKind::Error => {}
        }
    }

    pub fn pat(&mut self, pat: &'t Pat) {
        match &pat.kind {
            PatKind::Wild | PatKind::Literal(_) | PatKind::Path(_) | PatKind::Error => {}
            PatKind::Apply(_, inner) => self.pat(inner),
            PatKind::Tuple(parts) | PatKind::List(parts) => {
                parts.iter().for_each(|it| self.pat(it))
            }
            PatKind::Record { rows, .. } => rows.iter().for_each(|row| self.pat(&row.value)),
            PatKind::Typed(inner, ty) => {
                self.pat(inner);
                self.ty(ty);
            }
            PatKind::Layered { ty, pat, .. } => {
                ty.iter().for_each(|ty| self.ty(ty));
                self.pat(pat);
            }
        }
    }

    pub fn exp(&mut self, exp: &'t Exp) {
        match &exp.kind {
            ExpKind::Literal(_) | ExpKind::Path(_) | ExpKind::Selector(_) => {}
            ExpKind::Super | ExpKind::Error => {}
            ExpKind::Instantiated(names, _) => names.iter().for_each(|name| self.name(name)),
            ExpKind::Tuple(parts) | ExpKind::List(parts) | ExpKind::Sequence(parts) => {
                parts.iter().for_each(|part| self.exp(part));
            }
            ExpKind::Record(rows) => rows.iter().for_each(|row| self.exp(&row.value)),
            ExpKind::Let(decs, body) => {
                self.decs(decs);
                self.exp(body);
            }
            ExpKind::Apply(a, b)
            | ExpKind::Infix(a, _, b)
            | ExpKind::AndAlso(a, b)
            | ExpKind::OrElse(a, b)
            | ExpKind::While(a, b) => [a, b].into_iter().for_each(|part| self.exp(part)),
            ExpKind::If(a, b, c) => [a, b, c].into_iter().for_each(|part| self.exp(part)),
            ExpKind::Typed(inner, ty) => {
                self.exp(inner);
                self.ty(ty);
            }
            ExpKind::Handle(inner, rules) | ExpKind::Case(inner, rules) => {
                self.exp(inner);
                self.rules(rules);
            }
            ExpKind::With(instance, rows) => {
                self.exp(instance);
                rows.iter().for_each(|row| self.exp(&row.value));
            }
            ExpKind::TypeCase(subject, rules) => {
                self.has_typecase = true;
                self.exp(subject);
                for rule in rules {
                    let outer = self.bind(Unguarded::of_type(&rule.ty, &[]).found);
                    self.exp(&rule.body);
                    self.bound.truncate(outer);
                }
            }
            ExpKind::Raise(inner) => self.exp(inner),
            ExpKind::Fn(rules) => self.rules(rules),
            ExpKind::Primitive(_, ty) | ExpKind::Import(_, ty) => self.ty(ty),
        }
    }

    fn rules(&mut self, rules: &'t [Rule]) {
        for rule in rules {
            self.pat(&rule.pat);
            self.exp(&rule.body);
        }
    }

    pub fn function(&mut self, function: &'t FunBind) {
        for clause in &function.clauses {
            clause.params.iter().for_each(|param| self.pat(param));
            clause.result.iter().for_each(|ty| self.ty(ty));
            self.constraints(&clause.constraints);
            self.exp(&clause.body);
        }
    }

    fn decs(&mut self, decs: &'t [Dec]) {
        for dec in decs {
            match &dec.kind {
                DecKind::Type(abbreviations) => self.type_decs(&[], abbreviations),
                DecKind::Datatype(datatypes, with) => self.type_decs(datatypes, with),
                DecKind::Abstype(datatypes, with, body) => {
                    self.type_decs(datatypes, with);
                    self.decs(body);
                }
                DecKind::Exception(binds) => {
                    for bind in binds {
                        if let ExnBind::New(_, Some(ty)) = bind {
                            self.ty(ty);
                        }
                    }
                }
                DecKind::Local(hidden, shown) => {
                    [hidden, shown].into_iter().for_each(|it| self.decs(it))
                }
                _ => {}
            }
        }
    }

    fn type_decs(&mut self, datatypes: &'t [ast::DataBind], abbreviations: &'t [ast::TypeBind]) {
        for datatype in datatypes {
            let outer = self.bind(&datatype.params);
            datatype.constructors.iter().flat_map(|it| &it.1).for_each(|ty| self.ty(ty));
            self.bound.truncate(outer);
        }
        for abbreviation in abbreviations {
            let outer = self.bind(&abbreviation.params);
            self.ty(&abbreviation.ty);
            self.bound.truncate(outer);
        }
    }
}
