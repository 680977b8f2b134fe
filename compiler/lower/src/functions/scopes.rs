//! Declarations whose code is compiled later, once for each instantiation.
//!
//! A scope remembers what was known of the variables that such code captures. Their run-time
//! words go with each mention of it, and are passed to it when it is called.

use std::rc::Rc;

use emlc_core::{Exp, Pat, Ty as CoreTy, TyParamId, VarId};
use emlc_ir::{Callee, FuncId, Operand, Shape, ShapeId};
use rustc_hash::FxHashMap;

use super::{LambdaId, Position, ScopeId};
use crate::expression::Dest;
use crate::lowerer::Lowerer;
use crate::matching::each_stable_variable;
use crate::types::{Mono, Subst};
use crate::value::{Code, Holes, Target, Template, Val, Words};
use crate::variables::{Frame, Key};

/// Named functions that capture more words than this share one record of them.
const MAX_LOOSE_WORDS: usize = 5;

pub struct Scope<'p> {
    params: &'p [TyParamId],
    subst: Subst,
    pub content: Content<'p>,
    /// Sorted.
    captured: Rc<[(Key, Template)]>,
    /// If there is one, the scope's only word is a record of this shape.
    packed: Option<ShapeId>,
    pub origin: Origin,
}

pub enum Content<'p> {
    /// One `fn`, and the name for its code.
    Anonymous(String),
    Functions {
        lambdas: FxHashMap<VarId, LambdaId>,
        names: FxHashMap<LambdaId, VarId>,
    },
    /// A polymorphic value, evaluated again at each use.
    Value(&'p Pat, &'p Exp),
}

/// Where a scope was made.
#[derive(Clone, Copy, Default)]
pub struct Origin {
    /// The function whose body declares it.
    pub creator: Option<Code>,
    /// How many functions had to be specialised, one for the next, to reach it.
    pub depth: u32,
}

/// A polymorphic value at one instantiation, over the words of its scope.
#[derive(Clone)]
pub enum Instantiation {
    /// It takes no code, as an alias or a constant does.
    Known(Template),
    Computed(FuncId, Mono),
}

impl<'p> Lowerer<'p> {
    fn new_scope(
        &mut self,
        params: &'p [TyParamId],
        free: &[Key],
        content: Content<'p>,
    ) -> (ScopeId, Words) {
        let mut holes = Holes::default();
        let keys = free.iter().copied().chain(self.descriptions_in_scope());
        let captured = keys.map(|key| (key, holes.exact(&self.lookup(key)))).collect();
        let (mut words, mut packed) = (holes.words, None);
        if matches!(content, Content::Functions { .. }) && words.len() > MAX_LOOSE_WORDS {
            let shape = Shape { tag: 0, fields: self.code.types_of(&words), mutable: false };
            let shape = self.output.module.shapes.push(shape);
            (words, packed) = (Words::from_elem(self.allocate(shape, words), 1), Some(shape));
        }
        let Frame { subst, origin, .. } = self.frame;
        let scope = Scope { params, subst, content, captured, packed, origin };
        (self.functions.scopes.push(scope), words)
    }

    pub fn anonymous_function(&mut self, exp: &'p Exp) -> Val {
        let lambda = self.lambda(exp);
        let free = self.functions.lambdas[lambda].free.clone();
        let name = format!("{}.fn", self.code.function.name.trim_end_matches(".fn"));
        let (scope, words) = self.new_scope(&[], &free, Content::Anonymous(name));
        let code = Code { scope, lambda, subst: self.frame.subst };
        Val::function(Target::Lambda(code), self.mono(exp.ty), words)
    }

    pub fn declare_functions(
        &mut self,
        params: &'p [TyParamId],
        binds: impl Iterator<Item = (VarId, &'p Exp)>,
    ) {
        let members: Vec<_> = binds.map(|(var, exp)| (var, self.lambda(exp))).collect();
        let lambdas: FxHashMap<_, _> = members.iter().copied().collect();
        let names = members.iter().map(|&(var, lambda)| (lambda, var)).collect();
        let mut free: Vec<Key> = (members.iter())
            .flat_map(|member| self.functions.lambdas[member.1].free.iter().copied())
            .filter(|key| !matches!(key, Key::Var(var) if lambdas.contains_key(var)))
            .collect();
        free.sort_unstable();
        free.dedup();
        let (scope, words) = self.new_scope(params, &free, Content::Functions { lambdas, names });
        for (var, _) in members {
            self.bind(Key::Var(var), Val::Scheme(scope, words.clone()));
        }
    }

    pub fn declare_polymorphic_value(
        &mut self,
        params: &'p [TyParamId],
        pat: &'p Pat,
        exp: &'p Exp,
    ) {
        let free = self.free_in_binding(pat, exp);
        let (scope, words) = self.new_scope(params, &free, Content::Value(pat, exp));
        // What a cell holds is never polymorphic, and has been read once and for all.
        each_stable_variable(pat, &mut |var| {
            self.bind(Key::Var(var), Val::Scheme(scope, words.clone()))
        });
    }

    /// A function of the same declaration as the one being lowered.
    pub fn sibling(&self, key: Key) -> Option<Val> {
        let (scope, words) = self.frame.own_scope.as_ref()?;
        match (&self.functions.scopes[*scope].content, key) {
            (Content::Functions { lambdas, .. }, Key::Var(var)) if lambdas.contains_key(&var) => {
                Some(Val::Scheme(*scope, words.clone()))
            }
            _ => None,
        }
    }

    pub fn instantiate(
        &mut self,
        id: ScopeId,
        mut words: Words,
        var: VarId,
        args: &[CoreTy],
    ) -> Val {
        let Scope { params, subst: outer, .. } = self.functions.scopes[id];
        let subst = if params.is_empty() {
            outer
        } else {
            let here = self.frame.subst;
            let args = match args {
                [] => params.iter().map(|&param| self.monos.param(param, here)).collect(),
                _ => self.monos.arguments(params, args, here),
            };
            self.monos.extend(outer, params, args)
        };
        words.extend(self.describe_arguments(params, args));
        match &self.functions.scopes[id].content {
            Content::Functions { lambdas, .. } => {
                let code = Code { scope: id, lambda: lambdas[&var], subst };
                let ty = self.monos.convert(self.functions.lambdas[code.lambda].exp.ty, subst);
                Val::function(Target::Lambda(code), ty, words)
            }
            &Content::Value(pat, exp) => {
                let key = (id, var, subst);
                let known = self.functions.values.get(&key).cloned();
                match known.unwrap_or_else(|| self.instantiate_value(key, &words, pat, exp)) {
                    Instantiation::Known(template) => template.fill(&words),
                    Instantiation::Computed(code, ty) => {
                        let position = Position::inner(exp.span);
                        self.call(Callee::Direct(code), words, ty, position).expect("no tail call")
                    }
                }
            }
            Content::Anonymous(_) => unreachable!("no variable names an anonymous function"),
        }
    }

    fn instantiate_value(
        &mut self,
        key @ (scope, var, subst): (ScopeId, VarId, Subst),
        words: &Words,
        pat: &'p Pat,
        exp: &'p Exp,
    ) -> Instantiation {
        let info = &self.tables.vars[var];
        let ty = self.monos.convert(info.ty, subst);
        let (params, results) = (self.code.types_of(words), self.monos.words(ty));
        let id = self.declare(info.name.to_string(), &params, &results);
        let instantiation = self.write(id, |this, params| {
            (this.frame.subst, this.frame.origin) = (subst, this.functions.scopes[scope].origin);
            let keys: Vec<_> =
                this.functions.scopes[scope].captured.iter().map(|it| it.0).collect();
            this.bind_captured(scope, &params, &keys);
            let whole = this.value(exp);
            this.bind_variable(var, pat, whole);
            let value = this.lookup(Key::Var(var));
            if this.code.is_blank() {
                return Instantiation::Known(Template::over_parameters(value));
            }
            this.deliver(value, Dest::Return);
            Instantiation::Computed(id, ty)
        });
        self.functions.values.insert(key, instantiation.clone());
        instantiation
    }

    /// Binds those of `keys` that a scope captured, given its words. A record of them is read at
    /// once, so that it does not keep them all alive for the sake of one.
    ///
    /// Descriptions of types are all bound. Gives the words without the instantiation's own.
    pub(super) fn bind_captured(&mut self, id: ScopeId, words: &[Operand], keys: &[Key]) -> Words {
        let Scope { ref captured, packed, params, .. } = self.functions.scopes[id];
        let captured = captured.clone();
        let types =
            captured.iter().rev().map(|it| &it.0).take_while(|key| matches!(key, Key::Type(_)));
        for key in keys.iter().chain(types) {
            let Ok(index) = captured.binary_search_by_key(key, |entry| entry.0) else { continue };
            let value = captured[index].1.fill_with(|word| match packed {
                Some(shape) => self.read_field(words[0], shape, word),
                None => words[word],
            });
            self.frame.bindings.insert(*key, value);
        }
        self.receive_descriptions(params, words)
    }

    pub(super) fn code_name(&self, code: Code) -> String {
        match &self.functions.scopes[code.scope].content {
            Content::Anonymous(name) => name.clone(),
            Content::Functions { names, .. } => {
                self.tables.vars[names[&code.lambda]].name.to_string()
            }
            Content::Value(..) => unreachable!("a value has no code of its own"),
        }
    }
}
