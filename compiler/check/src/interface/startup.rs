//! Writing and reading `do`, which says what a library's code uses as it starts.

use emlc_syntax::Span;
use emlc_syntax::ast::Subject;

use super::names::{Entity, spell};
use super::scope::Writer;
use crate::errors::rules::Mentioned;
use crate::modules::expand::Spelt;
use crate::modules::signatures::Specifier;
use crate::multimethods::rules::startup::{Described, Startup};
use crate::names::derive::Deriver;
use crate::names::entries::{TypeName, Value};
use crate::state::world::World;

impl Writer<'_, '_> {
    /// For the items from `first` on. What a client cannot name, its cases cannot be about.
    pub fn startups(&mut self, first: usize) {
        let World { tables, derived, items, rules, .. } = self.modules.world;
        let [before, own] = [&items[..first], &items[first..]]
            .map(|items| Spelt::new(&mut Deriver { tables, derived }, items, true));
        let before = before.placed();
        for Startup { used, later } in
            rules.startups(tables, &[&before[..], &own.placed()].concat(), before.len())
        {
            let [used, later] = [used, later].map(|names| self.subjects(&names));
            if !used.is_empty() {
                self.line(&format!(
                    "do {used}{}{later}",
                    if later.is_empty() { "" } else { " then " }
                ));
            }
        }
    }

    fn subjects(&self, names: &[Mentioned]) -> String {
        let subject = |name: &Mentioned| {
            let (keyword, entity) = match *name {
                Mentioned::Class(class) => ("class", Entity::Identity(class)),
                Mentioned::Function(function) => ("fun", Entity::Function(function)),
                Mentioned::Var(_) => return None,
            };
            let path = self.names.paths_to(&self.modules.world.tables, entity).next()?;
            Some(format!("{keyword} {}", spell(&path)))
        };
        let mut all: Vec<String> = names.iter().filter_map(subject).collect();
        // The order in which code mentions them is no part of the interface.
        all.sort();
        all.join(", ")
    }
}

impl Specifier<'_, '_> {
    pub fn startup(&mut self, used: &[Subject], later: &[Subject], span: Span) {
        let [used, later] =
            [used, later].map(|all| all.iter().filter_map(|it| self.subject(it)).collect());
        let tables = &self.terms.tables;
        let next =
            (tables.cases.next_key(), tables.classes.next_key(), tables.functions.next_key());
        self.terms.facts.startups.push(Described { startup: Startup { used, later }, span, next });
    }

    fn subject(&mut self, subject: &Subject) -> Option<Mentioned> {
        match subject {
            Subject::Function(path) => {
                self.terms.names().lookup::<Value>(path)?.function().map(Mentioned::Function)
            }
            Subject::Class(path) => {
                let class = self.terms.names().lookup::<TypeName>(path)?.class?;
                Some(Mentioned::Class(self.terms.tables.classes[class].identity))
            }
        }
    }
}
