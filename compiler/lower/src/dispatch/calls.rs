//! Calls of extensible functions, and what their static types rule out.

use std::mem;

use emlc_core::{Exp, ExpKind, TyKind};
use emlc_ir::{Block, Callee, Exit, FuncId};
use emlc_syntax::{Label, Span};

use super::GenericId;
use super::decisions::Decisions;
use super::dispatchers::Dispatchers;
use crate::classes::{Instance, TagRange, Tags};
use crate::functions::Position;
use crate::lowerer::Lowerer;
use crate::value::{Val, Words};

pub struct CallSite {
    function: FuncId,
    /// The block that ends with the call.
    block: Block,
    /// One for each position.
    knowledge: Vec<Knowledge>,
    span: Span,
}

#[derive(Clone, Copy)]
enum Knowledge {
    Nothing,
    Below(Instance),
    /// The object is constructed right there.
    Exactly(Instance),
}

impl Knowledge {
    fn tags(self, tags: &Tags) -> Option<Vec<TagRange>> {
        match self {
            Knowledge::Nothing => None,
            Knowledge::Below(instance) => Some(tags.below(instance).to_vec()),
            Knowledge::Exactly(instance) => {
                let tag = tags.own(instance);
                Some(std::iter::once(tag..tag + 1).collect())
            }
        }
    }
}

/// A curried application without its last `count` arguments.
fn applied_function(application: &Exp, count: usize) -> Option<&Exp> {
    (0..count).try_fold(application, |exp, _| match &exp.kind {
        ExpKind::Apply(function, _) => Some(&**function),
        _ => None,
    })
}

impl<'p> Lowerer<'p> {
    pub fn call_extensible(
        &mut self,
        id: GenericId,
        args: Vec<Val>,
        descriptions: Words,
        position: Position<'p>,
    ) -> Option<Val> {
        let generic = &self.dispatch.generics[id];
        let (types, result) = (generic.arguments.clone(), generic.result);
        // Earlier arguments are the function's own only if it is named right before them.
        let head = position.exp.and_then(|exp| applied_function(exp, types.len()));
        let is_named = head.is_some_and(|head| matches!(head.kind, ExpKind::Function(..)));
        let positions = generic.positions.clone();
        let know = |place: super::Position<'p>| {
            let later = types.len() - 1 - place.argument;
            let written = position.exp.filter(|_| is_named || later == 0);
            match written.and_then(|exp| applied_function(exp, later)).map(|exp| &exp.kind) {
                Some(ExpKind::Apply(_, argument)) => self.knowledge(argument, &place.path),
                _ => Knowledge::Nothing,
            }
        };
        let knowledge = positions.into_iter().map(know).collect();
        let words: Words = args
            .into_iter()
            .zip(types)
            .flat_map(|(arg, ty)| self.pass(arg, ty))
            .chain(descriptions)
            .collect();
        let (function, block) = (self.code.id, self.code.block);
        let site = CallSite { function, block, knowledge, span: position.span };
        self.dispatch.generics[id].calls.push(site);
        // The callee is a stand-in until `link_calls`.
        self.call(Callee::Direct(function), words, result, position)
    }

    fn knowledge(&mut self, exp: &Exp, path: &[(&Label, usize)]) -> Knowledge {
        match (&exp.kind, path) {
            (ExpKind::Record(fields), [(label, _), rest @ ..]) => {
                let field = fields.iter().find(|field| field.0 == **label);
                return field.map_or(Knowledge::Nothing, |field| self.knowledge(&field.1, rest));
            }
            (ExpKind::Apply(function, _), []) => {
                if let ExpKind::New(class, args) = &function.kind {
                    return Knowledge::Exactly(self.made_instance(*class, args, self.frame.subst));
                }
            }
            _ => {}
        }
        let field = |ty, &(_, index): &(&Label, usize)| match self.tables.types.kind(ty) {
            TyKind::Record(fields) => Some(fields[index].1),
            _ => None,
        };
        let known = path.iter().try_fold(exp.ty, field);
        let known = known.and_then(|ty| self.instance_of(ty, self.frame.subst));
        known.map_or(Knowledge::Nothing, Knowledge::Below)
    }

    /// Gives every call its callee. The text describes them if `wants_report`.
    pub fn link_calls(&mut self, tags: &Tags, wants_report: bool) -> String {
        let (mut sections, mut bytes) = (Vec::new(), 0);
        for id in self.dispatch.generics.keys() {
            let sites = mem::take(&mut self.dispatch.generics[id].calls);
            let decisions = Decisions::new(&self.dispatch.generics[id], tags);
            let mut dispatchers = Dispatchers::new(id, decisions);
            let mut outcomes = Vec::new();
            for site in sites {
                let possible: Vec<_> =
                    site.knowledge.iter().map(|known| known.tags(tags)).collect();
                let node = dispatchers.decisions.narrow(&possible);
                let callee = node.map(|node| self.dispatcher(&mut dispatchers, node));
                let exit = &mut self.output.module.functions[site.function].blocks[site.block].exit;
                match (exit.call_mut(), callee) {
                    (Some(call), Some(callee)) => call.callee = Callee::Direct(callee),
                    _ => *exit = Exit::Unreachable,
                }
                outcomes.push((site.span, node));
            }
            if wants_report {
                bytes += dispatchers.table_bytes();
                let section = self.describe_dispatch(&dispatchers, tags, outcomes);
                sections.push((self.dispatch.function(id), section));
            }
        }
        sections.sort_by_key(|section| section.0);
        let sections: Vec<_> = sections.into_iter().map(|section| section.1).collect();
        if wants_report { self.describe_program(tags, &sections, bytes) } else { String::new() }
    }
}
