//! Application.

use std::rc::Rc;

use emlc_core::Exp;
use emlc_ir::{Call, Callee, Exit, Op, Operand, Ty};
use emlc_syntax::Span;

use crate::lowerer::Lowerer;
use crate::types::Mono;
use crate::value::{Known, Target, Val, Words};

/// How deeply known functions may nest in the arguments that a partial application holds.
const MAX_HELD_DEPTH: usize = 2;

/// Where a call stands.
#[derive(Clone, Copy)]
pub struct Position<'p> {
    pub span: Span,
    pub is_tail: bool,
    /// The application, if it is written in the source.
    pub exp: Option<&'p Exp>,
}

impl Position<'_> {
    pub fn inner(span: Span) -> Self {
        Position { span, is_tail: false, exp: None }
    }

    /// A tail call that the compiler makes up.
    pub const TAIL: Self = Position { span: Span::BUILTIN, is_tail: true, exp: None };
}

impl<'p> Lowerer<'p> {
    /// Applies a function of the type `ty`. Gives nothing if that has made a tail call.
    pub fn apply(
        &mut self,
        function: Val,
        ty: Mono,
        argument: Val,
        position: Position<'p>,
    ) -> Option<Val> {
        let Val::Function(known) = function else {
            let (from, to) = self.monos.arrow(ty);
            let closure = self.word(function);
            let mut args = Words::from_elem(closure, 1);
            args.extend(self.pass(argument, from));
            let code = self.code.op(Ty::Int, Op::Field(closure, 0, None));
            return self.call(Callee::Indirect(code), args, to, position);
        };
        let mut known = Rc::unwrap_or_clone(known);
        if known.args.len() + 1 == self.arity(&known.target) {
            return self.saturate(known, argument, position);
        }
        let is_deep = argument.function_depth() > MAX_HELD_DEPTH;
        known.args.push(if is_deep { Val::Words(self.words(argument)) } else { argument });
        known.ty = self.monos.arrow(known.ty).1;
        Some(Val::Function(Rc::new(known)))
    }

    pub(super) fn arity(&self, target: &Target) -> usize {
        match target {
            Target::Lambda(code) => self.functions.lambdas[code.lambda].arity(),
            Target::Extensible(generic) => self.dispatch.arity(*generic),
            _ => 1,
        }
    }

    /// Gives a known function its last argument.
    fn saturate(&mut self, known: Known, last: Val, position: Position<'p>) -> Option<Val> {
        let Known { target, ty, mut captured, mut args } = known;
        let result = self.monos.arrow(ty).1;
        match target {
            Target::Lambda(code) => {
                args.push(last);
                let (id, words) = self.copy_for(code, captured, args, result);
                self.call(Callee::Direct(id), words, result, position)
            }
            Target::Extensible(generic) => {
                args.push(last);
                self.call_extensible(generic, args, captured, position)
            }
            Target::Super(generic, case) => {
                let id = self.overridden_code(generic, case);
                self.call(Callee::Direct(id), captured, result, position)
            }
            Target::Class(instance) => {
                let (id, from) = self.class_constructor(instance);
                let mut words = self.pass(last, from);
                words.extend(captured);
                self.call(Callee::Direct(id), words, result, position)
            }
            Target::Primitive(primitive) => {
                Some(self.primitive(primitive, last, &captured, ty, position.span))
            }
            Target::Import(symbol) => Some(self.call_import(&symbol, last, ty)),
            Target::Constructor(con) => Some(self.construct(con, result, Some(last))),
            Target::Exception(exn) => {
                captured.extend(self.words(last));
                Some(Val::word(self.new_exception(exn, captured)))
            }
        }
    }

    /// Ends the block with a call.
    pub fn call(
        &mut self,
        callee: Callee,
        args: Words,
        result: Mono,
        position: Position,
    ) -> Option<Val> {
        let call = Call { callee, args: args.into_vec(), site: self.output.site(position.span) };
        if position.is_tail {
            self.code.exit(Exit::TailCall(call));
            return None;
        }
        Some(Val::Words(self.code.call(call, &self.monos.words(result))))
    }

    /// The words of an argument for a callee of which only the type is known.
    pub fn pass(&mut self, argument: Val, ty: Mono) -> Words {
        if self.monos.is_spread(ty) { self.contents(&argument, ty) } else { self.words(argument) }
    }

    /// The argument that `pass` made these words of.
    pub fn receive(&mut self, words: &[Operand], ty: Mono) -> Val {
        if self.monos.is_spread(ty) { self.record_of(words, ty) } else { Val::Words(words.into()) }
    }
}
