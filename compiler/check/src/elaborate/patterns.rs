//! What it takes to elaborate the patterns of one match.

use emlc_core::{Pat, Ty, VarId};
use emlc_infer::{Assumptions, PendingId, Reach};
use emlc_syntax::ast::{self, Ident};

use super::terms::Terms;
use crate::context::{Context, Reporter};
use crate::errors::expected::Why;
use crate::errors::names::Among;
use crate::names::entries::{Scheme, Status, Target, Value};
use crate::typing::obligations::Obligations;
use crate::typing::typer::Mark;

pub struct Patterns<'p, 'c> {
    pub terms: &'p mut Terms<'c>,
    pub matching: &'p mut Matching,
}

impl Context for Patterns<'_, '_> {
    fn reporter(&mut self) -> Reporter<'_> {
        self.terms.reporter()
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// It matches a parameter of whose type nothing else speaks.
    Parameter,
    Rule,
    Val,
    /// It selects a case of an extensible function.
    Dispatch,
}

/// What the patterns of one match have in common, and what those of one rule have bound.
pub struct Matching {
    pub role: Role,
    pub why: Why,
    pub variables: Vec<(Ident, VarId)>,
    /// Set once a class pattern of the rule binds or teaches something, which gives it a level.
    pub deeper: Option<Mark>,
    /// What they teach about type parameters.
    pub given: Assumptions,
    /// What was still to be shown when they began to.
    pub outer: Option<Obligations>,
    /// The types of the values that the rule matches with `_`.
    pub ignored: Vec<Ty>,
    /// The class patterns, in any rule, whose subjects' types are not known yet.
    pub tests: Vec<PendingId>,
    /// The types that some rule matches without looking.
    pub unexamined: Vec<Ty>,
    /// Whether a `val` pattern has types of its own, which nothing outside its scope can name.
    pub has_captures: bool,
    /// The type of the class pattern that was checked last, if it stands for all of what was.
    pub tested: Option<Ty>,
}

impl Matching {
    /// The level of the parameters that the rule binds, where `level` is the present one.
    pub fn rule_level(&self, level: u32) -> u32 {
        level + u32::from(self.deeper.is_none())
    }

    pub fn new(role: Role, why: Why) -> Matching {
        let (variables, deeper, tests, unexamined) = Default::default();
        let given = Assumptions::new(if role == Role::Val { Reach::Captures } else { Reach::Any });
        Matching {
            role,
            why,
            variables,
            deeper,
            given,
            tests,
            unexamined,
            outer: None,
            ignored: Vec::new(),
            has_captures: false,
            tested: None,
        }
    }
}

impl Terms<'_> {
    /// Checks that `pat` can match a value of type `ty`.
    pub fn pattern(&mut self, pat: &ast::Pat, ty: Ty, matching: &mut Matching) -> Pat {
        Patterns { terms: self, matching }.pattern(pat, ty)
    }

    pub fn take_variables(&mut self, matching: &mut Matching) -> Vec<(Ident, VarId)> {
        let variables = std::mem::take(&mut matching.variables);
        self.require_distinct(Among::PatternVariables, variables.iter().map(|it| &it.0));
        variables
    }

    pub fn bind_variable(&mut self, name: &Ident, var: VarId) {
        let scheme = Scheme::new(&[], self.tables.vars[var].ty);
        let value = Value::new(scheme, Status::Plain, Target::Var(var), name.span);
        self.names().bind(name, value);
    }

    /// Runs `body` with what the patterns of one rule bind and teach.
    pub fn under_patterns<T>(
        &mut self,
        matching: &mut Matching,
        body: impl FnOnce(&mut Self) -> T,
    ) -> T {
        self.scopes.push();
        let inhabited = self.inference.inhabited.len();
        self.inference.inhabited.append(&mut matching.ignored);
        for (name, var) in self.take_variables(matching) {
            self.inference.inhabited.push(self.tables.vars[var].ty);
            self.bind_variable(&name, var);
        }
        let result = body(self);
        self.scopes.pop();
        if let Some(mark) = matching.deeper.take() {
            self.inference.level -= 1;
            self.typer().leave_captures(mark);
        }
        self.typer().retract(&mut matching.given, matching.outer.take());
        self.inference.inhabited.truncate(inhabited);
        result
    }
}
