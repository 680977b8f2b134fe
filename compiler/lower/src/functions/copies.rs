//! The compiled copies of a function of the source.
//!
//! There is one for each instantiation. A small function also gets one for each known function
//! that it is given, in which the calls of that argument are direct.

use emlc_core::{ExnId, Pat, PatKind};
use emlc_ir::FuncId;

use super::Origin;
use crate::expression::Dest;
use crate::lowerer::Lowerer;
use crate::types::{Mode, Mono, MonoKind};
use crate::value::{Code, Holes, Known, Target, Val, Words};

/// A function of at most so many expressions is always worth a copy for a known argument.
const SMALL_SIZE: usize = 60;
/// One of at most so many is copied until the copies together reach `SPECIALISED_BUDGET`.
const MODERATE_SIZE: usize = 400;
const SPECIALISED_BUDGET: usize = 30_000;
/// How long a chain of copies may grow, each made for a function inside the one before.
const MAX_DEPTH: u32 = 4;
/// A known function with more words than this is cheaper to pass as a closure.
const MAX_PASSED_WORDS: usize = 12;
/// How far out to look for the function that made an argument.
const MAX_CREATORS: usize = 16;

impl<'p> Lowerer<'p> {
    /// The function to call for these arguments, and the words to pass it.
    pub(super) fn copy_for(
        &mut self,
        code: Code,
        captured: Words,
        args: Vec<Val>,
        result: Mono,
    ) -> (FuncId, Words) {
        let captured_count = captured.len();
        let mut holes = Holes::after(captured);
        let mut depth = None;
        let mut templates = Vec::with_capacity(args.len());
        for (index, argument) in args.into_iter().enumerate() {
            let argument = self.prepare_argument(code, index, argument, &mut depth);
            templates.push(holes.general(&argument));
        }
        let key = (code, templates);
        if let Some(&id) = self.functions.copies.get(&key) {
            return (id, holes.words);
        }
        if depth.is_some() {
            self.functions.specialised_size += self.functions.lambdas[code.lambda].size;
        }
        let depth = depth.unwrap_or(0).max(self.functions.scopes[code.scope].origin.depth);
        let (params, results) = (self.code.types_of(&holes.words), self.monos.words(result));
        let id = self.declare(self.code_name(code), &params, &results);
        let templates = key.1.clone();
        self.functions.copies.insert(key, id);
        self.write_later(id, move |this, params| {
            let args = templates.iter().map(|template| template.fill(&params)).collect();
            this.write_lambda(code, params[..captured_count].into(), args, depth);
        });
        (id, holes.words)
    }

    /// Lowers the body of a function, given the words of its scope.
    pub(super) fn write_lambda(
        &mut self,
        code: Code,
        words: Words,
        mut args: Vec<Val>,
        depth: u32,
    ) {
        let lambda = &self.functions.lambdas[code.lambda];
        let (outer_params, rules, span) =
            (lambda.outer_params.clone(), lambda.rules, lambda.exp.span);
        let free = lambda.free.clone();
        let words = self.bind_captured(code.scope, &words, &free);
        self.frame.own_scope = Some((code.scope, words));
        self.reach(span);
        self.frame.subst = code.subst;
        self.frame.origin = Origin { creator: Some(code), depth };
        let matched = args.split_off(outer_params.len());
        for (pat, argument) in outer_params.iter().zip(args) {
            self.bind_pattern(pat, argument);
        }
        self.match_rules(&matched, rules, Dest::Return, |this| {
            this.raise_block(ExnId::MATCH, span)
        });
    }

    /// Puts an argument in the form that the copy will take it in. `depth` becomes the copy's, if
    /// a function in the argument stays known.
    fn prepare_argument(
        &mut self,
        code: Code,
        index: usize,
        argument: Val,
        depth: &mut Option<u32>,
    ) -> Val {
        let lambda = &self.functions.lambdas[code.lambda];
        let ty = self.monos.convert(lambda.first_pattern(index).ty, code.subst);
        let is_boxed_record = matches!(self.monos.kind(ty), MonoKind::Record { .. })
            && ty != Mono::UNIT
            && !self.monos.layout(ty).is_flat_record;
        // A small function that names its whole argument mostly hands it on.
        let stays_loose = lambda.size <= SMALL_SIZE && matches!(argument, Val::Record(..));
        if is_boxed_record
            && self.monos.can_spread(ty)
            && (stays_loose || takes_apart(lambda.patterns(index), self.monos.fields(ty).len()))
        {
            let fields = self.fields(&argument, ty).into_iter();
            return Val::Record(
                ty,
                fields.map(|field| self.keep_known(code, field, depth)).collect(),
            );
        }
        self.keep_known(code, argument, depth)
    }

    /// Lays out all of an argument but the functions that `callee` should be specialised for.
    fn keep_known(&mut self, callee: Code, argument: Val, depth: &mut Option<u32>) -> Val {
        match &argument {
            Val::Function(known) => {
                if let Some(own) = self.depth_if_worth_knowing(callee, known) {
                    *depth = (*depth).max(Some(own + 1));
                    return argument;
                }
            }
            Val::Record(ty, fields)
                if argument.function_depth() > 0 && self.monos.layout(*ty).is_flat_record =>
            {
                let keep = |field: &Val| self.keep_known(callee, field.clone(), depth);
                let kept = Val::Record(*ty, fields.iter().map(keep).collect());
                return if kept.function_depth() > 0 { kept } else { Val::Words(self.words(kept)) };
            }
            _ => {}
        }
        Val::Words(self.words(argument))
    }

    fn depth_if_worth_knowing(&self, callee: Code, known: &Known) -> Option<u32> {
        let size = self.functions.lambdas[callee.lambda].size;
        let has_budget = self.functions.specialised_size < SPECIALISED_BUDGET;
        let limit = if has_budget { MODERATE_SIZE } else { SMALL_SIZE };
        if size > limit || self.monos.mode != Mode::Specialised {
            return None;
        }
        self.known_depth(callee, known).filter(|&depth| depth < MAX_DEPTH)
    }

    /// The depth of the deepest scope in a known function. There is none if `callee` made one of
    /// them, as with continuations: each copy would then call for another.
    fn known_depth(&self, callee: Code, known: &Known) -> Option<u32> {
        if known.captured.len() > MAX_PASSED_WORDS {
            return None;
        }
        let scopes = &self.functions.scopes;
        let mut depth = 0;
        if let Target::Lambda(code) = known.target {
            let creators = std::iter::successors(scopes[code.scope].origin.creator, |creator| {
                scopes[creator.scope].origin.creator
            });
            if creators.take(MAX_CREATORS).any(|creator| creator.lambda == callee.lambda) {
                return None;
            }
            depth = scopes[code.scope].origin.depth;
        }
        let mut held: Vec<&Val> = known.args.iter().collect();
        while let Some(value) = held.pop() {
            match value {
                Val::Function(inner) => depth = depth.max(self.known_depth(callee, inner)?),
                Val::Record(_, fields) => held.extend(fields.iter()),
                Val::Words(_) | Val::Scheme(..) => {}
            }
        }
        Some(depth)
    }
}

/// Whether the patterns use much of a record with so many fields, and never the record itself.
fn takes_apart<'p>(patterns: impl Iterator<Item = &'p Pat>, field_count: usize) -> bool {
    let mut most_named = 0;
    for pat in patterns {
        match &pat.kind {
            PatKind::Record(fields) => most_named = most_named.max(fields.len()),
            PatKind::Wild => {}
            _ => return false,
        }
    }
    2 * most_named >= field_count
}
