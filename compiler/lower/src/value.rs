//! Values as the compiler sees them: run-time words, inside whatever is known statically.

use std::rc::Rc;

use cranelift_entity::EntityRef;
use emlc_core::{CaseId, ConId, ExnId, Primitive};
use emlc_ir::{Operand, Value};
use emlc_syntax::Name;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use crate::classes::Instance;
use crate::dispatch::GenericId;
use crate::functions::{LambdaId, ScopeId};
use crate::types::{Mono, Subst};

pub type Words = SmallVec<[Operand; 2]>;

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Val {
    /// As its type's layout says.
    Words(Words),
    /// A record that has not been laid out. It gets an object only if something needs one.
    Record(Mono, Rc<[Val]>),
    /// A function whose code is known. It gets a closure only if it escapes.
    Function(Rc<Known>),
    /// What a variable of a scope is bound to until it is instantiated, and the scope's words.
    Scheme(ScopeId, Words),
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Known {
    pub target: Target,
    /// Its type, now that it has `args`.
    pub ty: Mono,
    pub captured: Words,
    /// Fewer than it needs in order to run.
    pub args: Vec<Val>,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Target {
    Lambda(Code),
    Primitive(Primitive),
    Import(Name),
    Constructor(ConId),
    /// Captures the exception's identity.
    Exception(ExnId),
    Class(Instance),
    Extensible(GenericId),
    /// Runs this case on the arguments that it has captured.
    Super(GenericId, CaseId),
}

/// A function of the source at one instantiation. It captures the words of its scope.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Code {
    pub scope: ScopeId,
    pub lambda: LambdaId,
    pub subst: Subst,
}

impl Val {
    pub fn word(word: Operand) -> Val {
        Val::Words(smallvec![word])
    }

    pub fn function(target: Target, ty: Mono, captured: Words) -> Val {
        Val::Function(Rc::new(Known { target, ty, captured, args: Vec::new() }))
    }

    /// The same value with other words.
    pub fn map(&self, change: &mut impl FnMut(Operand) -> Operand) -> Val {
        match self {
            Val::Words(words) => Val::Words(words.iter().map(|&word| change(word)).collect()),
            Val::Scheme(scope, words) => {
                Val::Scheme(*scope, words.iter().map(|&word| change(word)).collect())
            }
            Val::Record(ty, fields) => {
                Val::Record(*ty, fields.iter().map(|field| field.map(change)).collect())
            }
            Val::Function(known) => Val::Function(Rc::new(Known {
                target: known.target.clone(),
                ty: known.ty,
                captured: known.captured.iter().map(|&word| change(word)).collect(),
                args: known.args.iter().map(|arg| arg.map(change)).collect(),
            })),
        }
    }

    pub fn is_constant(&self) -> bool {
        let constant = |words: &Words| words.iter().all(|word| word.is_constant());
        match self {
            Val::Words(words) | Val::Scheme(_, words) => constant(words),
            Val::Record(_, fields) => fields.iter().all(Val::is_constant),
            Val::Function(known) => {
                constant(&known.captured) && known.args.iter().all(Val::is_constant)
            }
        }
    }

    /// How deeply known functions lie inside one another here.
    pub fn function_depth(&self) -> usize {
        let deepest = |parts: &[Val]| parts.iter().map(Val::function_depth).max().unwrap_or(0);
        match self {
            Val::Words(_) | Val::Scheme(..) => 0,
            Val::Record(_, fields) => deepest(fields),
            Val::Function(known) => 1 + deepest(&known.args),
        }
    }
}

/// A value with numbered holes for its words. It carries what is known into another function.
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Template(Val);

impl Template {
    /// For a value made only of a function's parameters, which are its first values.
    pub fn over_parameters(value: Val) -> Template {
        Template(value)
    }

    pub fn fill_with(&self, mut word: impl FnMut(usize) -> Operand) -> Val {
        self.0.map(&mut |operand| operand.as_value().map_or(operand, |hole| word(hole.index())))
    }

    pub fn fill(&self, words: &[Operand]) -> Val {
        self.fill_with(|hole| words[hole])
    }
}

/// Makes templates, and collects the words that fill them.
#[derive(Default)]
pub struct Holes {
    pub words: Words,
    shared: FxHashMap<Value, Operand>,
}

impl Holes {
    pub fn after(words: Words) -> Holes {
        Holes { words, shared: FxHashMap::default() }
    }

    /// Every word gets a hole of its own, so that the template suits other values too.
    pub fn general(&mut self, value: &Val) -> Template {
        Template(value.map(&mut |word| hole(&mut self.words, word)))
    }

    /// Constants stay in the template, and equal words share a hole.
    pub fn exact(&mut self, value: &Val) -> Template {
        Template(value.map(&mut |word| match word.as_value() {
            Some(value) => *self.shared.entry(value).or_insert_with(|| hole(&mut self.words, word)),
            None => word,
        }))
    }
}

fn hole(words: &mut Words, word: Operand) -> Operand {
    words.push(word);
    Value::new(words.len() - 1).into()
}
