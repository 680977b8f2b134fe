//! Random well-typed modules, with checks that fire, loops, recursion, closures and handlers.

use emlc_ir::Binary::*;
use emlc_ir::Operand::{Code, Immediate, Int};
use emlc_ir::*;
use fastrand::Rng;

use crate::builder::{Builder, declare, define, empty_module, shape};

const NUMBERS: [i64; 16] =
    [0, 0, 1, 1, 2, 3, 4, 7, -1, -2, 255, 1 << 32, i64::MAX - 1, i64::MAX, i64::MIN + 1, i64::MIN];
const COMPARISONS: [Binary; 6] = [Eq, Ne, Less, LessEq, UnsignedLess, UnsignedLessEq];
const WRAPPING: [Binary; 11] = [Add, Add, Sub, Sub, Mul, And, Or, Xor, Shl, Shr, Sar];
const CHECKED: [Binary; 11] =
    [Add, Add, Sub, Sub, Mul, Div, Mod, Quot, Rem, UnsignedQuot, UnsignedRem];

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Number,
    /// A number and a tree.
    Pair,
    /// One of two immediates, a leaf with a number, or a node with a pair.
    Tree,
    Cell,
    Array(Element),
    Closure,
}
use Kind::*;

const KINDS: [Kind; 10] = [
    Number,
    Number,
    Number,
    Pair,
    Tree,
    Tree,
    Cell,
    Array(Element::I64),
    Array(Element::U8),
    Closure,
];

fn ty(kind: Kind) -> Ty {
    if kind == Number { Ty::Int } else { Ty::Ref }
}

/// Every function takes first a count that falls with each call, and makes no call at zero.
#[derive(Clone)]
struct Signature {
    id: FuncId,
    params: Vec<Kind>,
    result: Kind,
}

struct Generator {
    rng: Rng,
    pair: ShapeId,
    leaf: ShapeId,
    node: ShapeId,
    cell: ShapeId,
    functions: Vec<Signature>,
    globals: Vec<(Kind, GlobalId)>,
    scope: Vec<(Kind, Operand)>,
    /// What to pass as a callee's count, where calls are allowed.
    count: Option<Operand>,
}

pub fn generate(seed: u64) -> Module {
    let mut module = empty_module();
    let mut generator = Generator {
        rng: Rng::with_seed(seed),
        pair: shape(&mut module, 0, &[Ty::Int, Ty::Ref], false),
        leaf: shape(&mut module, 0, &[Ty::Int], false),
        node: shape(&mut module, 1, &[Ty::Ref], false),
        cell: shape(&mut module, 0, &[Ty::Int], true),
        functions: Vec::new(),
        globals: Vec::new(),
        scope: Vec::new(),
        count: None,
    };
    (0..generator.rng.usize(1..7)).for_each(|_| generator.declare_function(&mut module));
    let entry = module.entry;
    define(&mut module, entry, |code, _| generator.entry(code));
    for signature in generator.functions.clone() {
        define(&mut module, signature.id, |code, params| generator.body(code, &signature, params));
    }
    module
}

impl Generator {
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.rng.usize(..items.len())]
    }

    fn declare_function(&mut self, module: &mut Module) {
        let params: Vec<_> = (0..self.rng.usize(..4)).map(|_| self.pick(&KINDS)).collect();
        let result = if self.rng.bool() { Number } else { self.pick(&KINDS) };
        let types: Vec<_> = [Number].iter().chain(&params).map(|&kind| ty(kind)).collect();
        let id = declare(module, &types, &[ty(result)]);
        self.functions.push(Signature { id, params, result });
    }

    fn entry(&mut self, code: &mut Builder) -> Vec<Operand> {
        for _ in 0..self.rng.usize(..4) {
            let kind = self.pick(&KINDS);
            let choice = self.make(code, Number, 0);
            let value = code.branch(choice, |code, _| vec![self.make(code, kind, 0)])[0];
            let global = code.module.globals.push(Global { name: "g".into(), ty: ty(kind) });
            code.effect(Op::SetGlobal(global, value));
            self.globals.push((kind, global));
            // A test here invites copies of the assignment.
            if kind == Number {
                code.branch(value, |code, holds| {
                    code.print(Int(holds.into()));
                    Vec::new()
                });
            }
        }
        self.count = Some(code.opaque(2));
        self.scope = KINDS.iter().map(|&kind| (kind, self.make(code, kind, 0))).collect();
        for _ in 0..4 {
            let result = code.handle(|code| self.sequence(code, Number, 3));
            code.print(result);
        }
        Vec::new()
    }

    fn body(
        &mut self,
        code: &mut Builder,
        signature: &Signature,
        params: &[Operand],
    ) -> Vec<Operand> {
        self.scope = signature.params.iter().copied().zip(params[1..].iter().copied()).collect();
        let may_call = code.binary(Less, Int(0), params[0]);
        code.branch(may_call, |code, may_call| {
            self.count = may_call.then(|| code.binary(Sub, params[0], Int(1)));
            let depth = self.rng.u32(..4);
            self.tail(code, signature.result, depth)
        })
    }

    fn tail(&mut self, code: &mut Builder, kind: Kind, depth: u32) -> Vec<Operand> {
        if depth > 0 && self.rng.bool() {
            let condition = self.condition(code, depth - 1);
            return code.branch(condition, |code, _| self.tail(code, kind, depth - 1));
        }
        match self.rng.bool().then(|| self.arguments(code, kind, depth)).flatten() {
            Some((callee, args)) => code.tail_call(callee, &args),
            None => vec![self.value(code, kind, depth)],
        }
    }

    fn arguments(
        &mut self,
        code: &mut Builder,
        kind: Kind,
        depth: u32,
    ) -> Option<(FuncId, Vec<Operand>)> {
        let fitting: Vec<_> =
            self.functions.iter().filter(|it| it.result == kind).cloned().collect();
        let callee = self.rng.choice(fitting)?;
        let mut args = vec![self.count?];
        args.extend(
            callee.params.iter().map(|&kind| self.value(code, kind, depth.saturating_sub(1))),
        );
        Some((callee.id, args))
    }

    /// A value of a kind, with more variables in scope.
    fn given(
        &mut self,
        code: &mut Builder,
        bound: &[(Kind, Operand)],
        kind: Kind,
        depth: u32,
    ) -> Operand {
        self.scope.extend(bound);
        let value = self.value(code, kind, depth);
        self.scope.truncate(self.scope.len() - bound.len());
        value
    }

    fn variable(&mut self, code: &mut Builder, kind: Kind) -> Option<Operand> {
        if self.rng.u8(..4) == 0 {
            let fitting: Vec<_> = self.globals.iter().filter(|it| it.0 == kind).collect();
            return Some(code.op(ty(kind), Op::GetGlobal(self.rng.choice(fitting)?.1)));
        }
        let fitting: Vec<_> = self.scope.iter().rev().filter(|it| it.0 == kind).take(4).collect();
        Some(self.rng.choice(fitting)?.1)
    }

    fn value(&mut self, code: &mut Builder, kind: Kind, depth: u32) -> Operand {
        let Some(less) = depth.checked_sub(1) else {
            return self.variable(code, kind).unwrap_or_else(|| self.make(code, kind, 0));
        };
        match self.rng.u8(..16) {
            0..=1 => {
                let bound = self.pick(&KINDS);
                let value = self.value(code, bound, less);
                self.given(code, &[(bound, value)], kind, depth)
            }
            2..=3 => {
                let condition = self.condition(code, less);
                code.branch(condition, |code, _| vec![self.value(code, kind, less)])[0]
            }
            4 => self.case(code, kind, less),
            5 => self.count_through(code, kind, less),
            6..=7 => self.sequence(code, kind, less),
            8..=9 if let Some((callee, args)) = self.arguments(code, kind, depth) => {
                code.call(callee, &args)[0]
            }
            10 => self.value(code, kind, 0),
            _ => self.make(code, kind, depth),
        }
    }

    fn condition(&mut self, code: &mut Builder, depth: u32) -> Operand {
        let a = self.value(code, Number, depth);
        if self.rng.u8(..6) == 0 {
            return a;
        }
        let b = self.value(code, Number, depth / 2);
        code.binary(self.pick(&COMPARISONS), a, b)
    }

    fn case(&mut self, code: &mut Builder, kind: Kind, depth: u32) -> Operand {
        let tree = self.value(code, Tree, depth);
        let is_object = code.op(Ty::Int, Op::Unary(Unary::IsObject, tree));
        let arms = |code: &mut Builder, is_object| {
            let test =
                if is_object { Op::Tag(tree) } else { Op::Unary(Unary::ImmediateValue, tree) };
            let on = code.op(Ty::Int, test);
            code.switch(on, self.rng.usize(2..4), |code, arm| {
                let bound = match (is_object, arm) {
                    (true, 0) => (Number, code.field(tree, self.leaf, 0)),
                    (true, 1) => (Pair, code.field(tree, self.node, 0)),
                    _ => (Tree, tree),
                };
                vec![self.given(code, &[bound], kind, depth.saturating_sub(1))]
            })
        };
        code.branch(is_object, arms)[0]
    }

    /// A loop over an index, in either direction, that carries a value.
    fn count_through(&mut self, code: &mut Builder, kind: Kind, depth: u32) -> Operand {
        let first = [self.value(code, Number, 0), self.value(code, kind, depth)];
        let limit = self.value(code, Number, depth.min(1));
        let (comparison, step) =
            (self.pick(&[Less, Less, LessEq, Ne]), self.pick(&[1, 1, 1, 2, -1]));
        let rounds = code.opaque(5);
        let test = |code: &mut Builder, state: &[Operand]| {
            let (a, b) = if step > 0 { (state[0], limit) } else { (limit, state[0]) };
            code.binary(comparison, a, b)
        };
        let body = |code: &mut Builder, state: &[Operand]| {
            let is_spent = code.binary(Eq, state[2], Int(0));
            code.raise_if(is_spent, 4);
            self.scope.extend([(kind, state[1]), (Number, state[0])]);
            let carried = self.sequence(code, kind, depth);
            self.scope.truncate(self.scope.len() - 2);
            let advance = if self.rng.bool() { Builder::checked } else { Builder::binary };
            vec![
                advance(code, Add, state[0], Int(step)),
                carried,
                code.binary(Sub, state[2], Int(1)),
            ]
        };
        code.repeat(&[first[0], first[1], rounds], test, body)[1]
    }

    /// Statements that share their variables and mostly survive exceptions, then a value.
    fn sequence(&mut self, code: &mut Builder, kind: Kind, depth: u32) -> Operand {
        let outer = self.scope.len();
        for _ in 0..self.rng.usize(1..7) {
            let depth = self.rng.u32(1..=depth.max(1));
            let (kind, value) = match self.rng.u8(..6) {
                0 => (Number, self.number(code, 0)),
                1 => (Number, code.handle(|code| self.number(code, 0))),
                2 => (Number, code.handle(|code| self.statement(code))),
                3 if depth > 1 => {
                    (Number, code.handle(|code| self.count_through(code, Number, depth - 1)))
                }
                3 => (Number, code.handle(|code| self.probe(code))),
                _ => {
                    let kind = self.pick(&KINDS);
                    (kind, self.value(code, kind, depth - 1))
                }
            };
            if kind == Number {
                code.print(value);
            }
            self.scope.push((kind, value));
        }
        let value = self.value(code, kind, depth);
        self.scope.truncate(outer);
        value
    }

    /// Compares a result with its own operands under a test of them, as range analysis tries to.
    fn probe(&mut self, code: &mut Builder) -> Operand {
        let mut operands = vec![self.value(code, Number, 0), self.value(code, Number, 0)];
        operands.extend([Int(self.pick(&NUMBERS)), code.opaque(self.pick(&NUMBERS))]);
        for _ in 0..self.rng.usize(1..5) {
            let (a, b) = (self.pick(&operands), self.pick(&operands));
            match self.rng.u8(..3) {
                0 => operands.push(code.checked(self.pick(&CHECKED), a, b)),
                1 => operands.push(code.binary(self.pick(&WRAPPING), a, b)),
                _ => {
                    let fails = code.binary(self.pick(&COMPARISONS), a, b);
                    code.raise_if(fails, 5);
                }
            }
        }
        let last = operands[operands.len() - 1];
        for (&other, comparison) in
            operands.iter().zip(COMPARISONS.iter().cycle().skip(self.rng.usize(..6)))
        {
            let answer = code.binary(*comparison, last, other);
            code.print(answer);
        }
        last
    }

    fn statement(&mut self, code: &mut Builder) -> Operand {
        let value = self.value(code, Number, 0);
        match self.pick(&KINDS) {
            Cell | Pair | Tree => {
                let record = self.value(code, Cell, 0);
                code.effect(Op::Store { record, index: 0, value });
            }
            Array(element) => {
                let sequence = self.value(code, Array(element), 0);
                let index = self.value(code, Number, 0);
                code.check_bounds(sequence, index);
                code.effect(Op::Set { element, sequence, index, value });
            }
            _ => {}
        }
        value
    }

    /// Constructs a value. At depth zero this cannot raise.
    fn make(&mut self, code: &mut Builder, kind: Kind, depth: u32) -> Operand {
        let less = depth.saturating_sub(1);
        let (shape, fields): (_, &[Kind]) = match (kind, self.rng.u8(..5)) {
            (Number, _) if depth > 0 => return self.number(code, less),
            (Number, 0..=1) => return code.opaque(self.pick(&NUMBERS)),
            (Number, _) => return Int(self.pick(&NUMBERS)),
            (Tree, number @ 0..=1) => return Immediate(number.into()),
            (Tree, 2) if depth > 0 => (self.node, &[Pair]),
            (Tree, _) => (self.leaf, &[Number]),
            (Pair, _) => (self.pair, &[Number, Tree]),
            (Cell, _) => (self.cell, &[Number]),
            (Array(element), choice) => {
                let length = if choice < 2 { Int(8) } else { code.opaque(choice.into()) };
                return code.op(Ty::Ref, Op::NewSequence(element, length));
            }
            (Closure, _) => return self.closure(code, less),
        };
        let fields: Vec<_> = fields.iter().map(|&kind| self.value(code, kind, less)).collect();
        code.record(shape, &fields)
    }

    fn number(&mut self, code: &mut Builder, depth: u32) -> Operand {
        let kind = self.pick(&KINDS);
        let a = self.value(code, kind, depth);
        match kind {
            Number => {
                let b = self.value(code, Number, depth / 2);
                match self.rng.u8(..5) {
                    0 => code.binary(self.pick(&COMPARISONS), a, b),
                    1..=2 => code.binary(self.pick(&WRAPPING), a, b),
                    _ => code.checked(self.pick(&CHECKED), a, b),
                }
            }
            Pair => code.field(a, self.pair, 0),
            Tree => code.handle(|code| self.given(code, &[(Tree, a)], Number, depth + 1)),
            Cell => code.op(Ty::Int, Op::Load(a, 0)),
            Array(_) if self.rng.bool() => code.op(Ty::Int, Op::Length(a)),
            Array(element) => {
                let index = self.value(code, Number, depth.min(1));
                code.get(element, a, index)
            }
            Closure => {
                let argument = self.value(code, Number, depth);
                code.apply(a, argument)
            }
        }
    }

    fn closure(&mut self, code: &mut Builder, depth: u32) -> Operand {
        let captured: Vec<_> = self.scope.iter().rev().take(self.rng.usize(..3)).copied().collect();
        let types: Vec<_> =
            [Ty::Int].into_iter().chain(captured.iter().map(|it| ty(it.0))).collect();
        let layout = shape(code.module, 0, &types, false);
        let id = declare(code.module, &[Ty::Ref, Ty::Int], &[Ty::Int]);
        let outer = (std::mem::take(&mut self.scope), self.count.take());
        define(code.module, id, |code, params| {
            let unpack =
                |(it, index): (&(Kind, _), _)| (it.0, code.field(params[0], layout, index));
            self.scope = captured.iter().zip(1..).map(unpack).collect();
            vec![self.given(code, &[(Number, params[1])], Number, depth)]
        });
        (self.scope, self.count) = outer;
        let fields: Vec<_> = [Code(id)].into_iter().chain(captured.iter().map(|it| it.1)).collect();
        code.record(layout, &fields)
    }
}
