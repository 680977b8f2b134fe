//! The type variables that a declaration binds without listing them (the Definition, 4.6).

use emlc_syntax::ast::{
    self, Dec, DecKind, ExnBind, Exp, ExpKind, FunBind, Ident, Pat, PatKind, Rule,
};

/// Finds the type variables that stand in some syntax, but not in a `val` or `fun` inside it.
#[derive(Default)]
pub struct Unguarded<'t> {
    pub found: Vec<&'t Ident>,
    /// What the type declaration, the `exists` or the rule at hand binds.
    bound: Vec<&'t Ident>,
    pub has_typecase: bool,
    pub has_wildcard: bool,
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
                self.has_wildcard = true;
                upper.iter().chain(lower).for_each(|it| self.ty(it))
            }
            ast::TyKind::Exists(names, body, constraints) => {
                self.has_wildcard = true;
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
            PatKind::Wild | PatKind::Literal(_) | PatKind::Path(_) => {}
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
            ExpKind::Super => {}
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
