//! One walk down the dominator tree that propagates constants and copies, numbers values, reads
//! known records, and decides the branches that earlier branches imply.

mod algebra;
mod control;
mod records;

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::Context;
use crate::analysis::{Cfg, Dominators};
use crate::edit::Substitution;
use crate::{
    Binary, Block, BlockData, Element, Exit, Function, GlobalId, Inst, Op, Operand, ShapeId,
    TableId, Unary, Value,
};
use control::Arrival;

/// How far down the dominator tree a value is reused. In a huge function, reusing them all could
/// keep so many alive that allocating registers would take quadratic time.
const MAX_REACH: u32 = 200;

/// What defines a value, in a form that can be compared.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Expr {
    Opaque,
    Unary(Unary, Operand),
    Binary(Binary, Operand, Operand),
    Tag(Operand),
    Field(Operand, u32),
    FieldAt(Operand, Operand),
    Length(Operand),
    Frozen(Element, Operand, Operand),
    Global(GlobalId),
    Lookup(TableId, Operand),
    /// Its fields start at this place in `Folder::fields`.
    Record(ShapeId, u32),
    Sequence(Operand),
    Freeze(Operand),
}

/// What the way to the current block has shown about a value.
#[derive(Clone, Copy, PartialEq)]
enum Fact {
    None,
    Equals(Operand),
    NonZero,
    Shape(ShapeId),
}

enum Outcome {
    Keep,
    Becomes(Operand),
    Rewritten(Op),
    /// The instruction cannot run, as its operand has another form.
    Impossible,
}

struct Folder<'a> {
    function: &'a mut Function,
    context: &'a Context<'a>,
    dominators: &'a Dominators,
    block: Block,
    substitution: Substitution,
    exprs: Vec<Expr>,
    fields: Vec<Operand>,
    /// The last operand found for an expression. It serves wherever its block dominates.
    numbered: FxHashMap<Expr, (Operand, Block)>,
    facts: Vec<Fact>,
    /// The facts that were overwritten, to restore on leaving a subtree.
    undo: Vec<(Value, Fact)>,
    arrivals: Vec<Arrival>,
    changed: bool,
}

/// Gives whether it changed anything. What it makes dead is left for tidying.
pub fn run(function: &mut Function, context: &Context) -> bool {
    let cfg = Cfg::new(function);
    let dominators = Dominators::new(&cfg);
    let values = function.values.len();
    let mut folder = Folder {
        context,
        dominators: &dominators,
        block: function.entry,
        substitution: Substitution::new(function),
        exprs: vec![Expr::Opaque; values],
        fields: Vec::new(),
        numbered: FxHashMap::with_capacity_and_hasher(values / 2, Default::default()),
        facts: vec![Fact::None; values],
        undo: Vec::new(),
        arrivals: vec![Arrival::Never; function.blocks.len()],
        changed: false,
        function,
    };
    folder.walk(&cfg);
    folder.changed
}

impl Folder<'_> {
    fn walk(&mut self, cfg: &Cfg) {
        // For each dominator of the current block, the length of `undo` on entering it.
        let mut scopes: Vec<usize> = Vec::new();
        let mut rest = self.dominators.preorder();
        while let Some(&block) = rest.first() {
            let depth = self.dominators.depth(block) as usize;
            if let Some(&mark) = scopes.get(depth) {
                for (value, fact) in self.undo.drain(mark..).rev() {
                    self.facts[value.index()] = fact;
                }
            }
            scopes.truncate(depth);
            scopes.push(self.undo.len());
            self.block = block;
            if self.enter(cfg) {
                self.fold_block();
                rest = &rest[1..];
            } else {
                let dead = self.dominators.subtree(block);
                dead.iter().for_each(|&dead| self.function.blocks[dead] = BlockData::default());
                rest = &rest[dead.len()..];
            }
        }
    }

    fn fold_block(&mut self) {
        let data = &mut self.function.blocks[self.block];
        let (mut insts, mut exit) =
            (std::mem::take(&mut data.insts), std::mem::take(&mut data.exit));
        let mut possible = true;
        insts.retain_mut(|inst| {
            let outcome = if possible { self.fold_inst(inst) } else { Outcome::Impossible };
            possible = !matches!(outcome, Outcome::Impossible);
            matches!(outcome, Outcome::Keep)
        });
        self.function.blocks[self.block].insts = insts;
        if possible {
            self.fold_exit(&mut exit);
        } else {
            exit = Exit::Unreachable;
            self.changed = true;
        }
        self.function.blocks[self.block].exit = exit;
    }

    fn fold_inst(&mut self, inst: &mut Inst) -> Outcome {
        inst.op.for_each_operand_mut(|operand| self.refresh(operand));
        let Some(result) = inst.result else {
            if let Op::SetGlobal(global, value) = inst.op {
                self.numbered.insert(Expr::Global(global), (value, self.block));
            }
            return Outcome::Keep;
        };
        if self.context.depends_on_mode(&inst.op) {
            return Outcome::Keep;
        }
        let outcome = loop {
            match self.apply_rules(&inst.op, self.function.values[result]) {
                Outcome::Rewritten(op) => {
                    inst.op = op;
                    self.changed = true;
                }
                Outcome::Keep => break self.number(result, &inst.op),
                other => break other,
            }
        };
        if let Outcome::Becomes(operand) = outcome {
            self.substitution.set(result, operand);
            self.changed = true;
        }
        outcome
    }

    fn number(&mut self, result: Value, op: &Op) -> Outcome {
        let expr = self.expr_of(op);
        if !matches!(expr, Expr::Opaque | Expr::Record(..) | Expr::Sequence(_) | Expr::Freeze(_)) {
            let ty = self.function.values[result];
            match self.available(expr) {
                Some(same) if self.function.type_of(same) == ty => return Outcome::Becomes(same),
                _ => self.numbered.insert(expr, (result.into(), self.block)),
            };
        }
        if let Op::Field(Operand::Value(record), _, Some(shape)) = *op {
            self.record_fact(record, Fact::Shape(shape));
        }
        self.exprs[result.index()] = expr;
        Outcome::Keep
    }

    fn expr_of(&mut self, op: &Op) -> Expr {
        match *op {
            Op::Unary(operator, a) => Expr::Unary(operator, a),
            Op::Binary(operator, a, b) => Expr::Binary(operator, a, b),
            Op::Tag(record) => Expr::Tag(record),
            Op::Field(record, index, _) => Expr::Field(record, index),
            Op::FieldAt(record, index, _) => Expr::FieldAt(record, index),
            Op::Length(sequence) => Expr::Length(sequence),
            Op::Get { element, sequence, index, frozen: true } => {
                Expr::Frozen(element, sequence, index)
            }
            Op::GetGlobal(global) => Expr::Global(global),
            Op::Lookup(table, index) => Expr::Lookup(table, index),
            Op::New(shape, ref fields) => {
                self.fields.extend(fields);
                Expr::Record(shape, (self.fields.len() - fields.len()) as u32)
            }
            Op::NewSequence(_, length) => Expr::Sequence(length),
            Op::Freeze(sequence) => Expr::Freeze(sequence),
            _ => Expr::Opaque,
        }
    }

    fn available(&self, expr: Expr) -> Option<Operand> {
        let &(operand, block) = self.numbered.get(&expr)?;
        let is_near = self.dominators.depth(self.block) <= self.dominators.depth(block) + MAX_REACH;
        (is_near && self.dominators.dominates(block, self.block)).then_some(operand)
    }

    fn expr(&self, operand: Operand) -> Expr {
        operand.as_value().map_or(Expr::Opaque, |value| self.exprs[value.index()])
    }

    fn fact(&self, operand: Operand) -> Fact {
        operand.as_value().map_or(Fact::Equals(operand), |value| self.facts[value.index()])
    }

    fn record_fact(&mut self, value: Value, fact: Fact) {
        let old = std::mem::replace(&mut self.facts[value.index()], fact);
        self.undo.push((value, old));
    }

    /// Replaces an operand by the best one known here.
    fn refresh(&mut self, operand: &mut Operand) {
        *operand = self.substitution.resolve(*operand);
        if let (Operand::Value(_), Fact::Equals(constant)) = (*operand, self.fact(*operand)) {
            *operand = constant;
            self.changed = true;
        }
    }
}
