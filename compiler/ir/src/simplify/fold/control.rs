//! Deciding exits, and learning from the edge that leads to a block.

use cranelift_entity::EntityRef;

use super::{Expr, Fact, Folder};
use crate::Operand::{Immediate, Int};
use crate::analysis::Cfg;
use crate::simplify::{evaluate, signature};
use crate::{Binary, Block, Callee, Exit, Op, Operand, Ty, Unary};

/// The edges that can still be taken into a block, of those seen so far.
#[derive(Clone, Copy)]
pub(super) enum Arrival {
    Never,
    Jump(Block),
    /// One edge, on which this is known of the operand.
    Test(Operand, Fact),
    Other,
}

impl Folder<'_> {
    /// Gives whether the current block can run.
    pub(super) fn enter(&mut self, cfg: &Cfg) -> bool {
        let block = self.block;
        let later =
            cfg.predecessors(block).iter().filter(|&&from| cfg.rank(from) >= cfg.rank(block));
        if block == self.function.entry
            || later.clone().any(|&from| !self.dominators.dominates(block, from))
        {
            return true;
        }
        match self.arrivals[block.index()] {
            Arrival::Never => return false,
            Arrival::Test(operand, fact) => self.learn(operand, fact),
            Arrival::Jump(from) if later.count() == 0 => {
                if let Exit::Jump(_, args) = &self.function.blocks[from].exit {
                    let pairs = self.function.blocks[block].params.iter().zip(args);
                    pairs.for_each(|(&param, &arg)| self.substitution.set(param, arg));
                }
            }
            Arrival::Jump(_) | Arrival::Other => {}
        }
        true
    }

    fn learn(&mut self, operand: Operand, fact: Fact) {
        let Operand::Value(value) = operand else { return };
        let is_one = fact == Fact::NonZero && self.is_truth(operand);
        let fact = if is_one { Fact::Equals(Int(1)) } else { fact };
        self.record_fact(value, fact);
        let Fact::Equals(Int(number)) = fact else { return };
        match (self.expr(operand), number) {
            (Expr::Binary(Binary::Eq | Binary::Same, a, b), 1)
            | (Expr::Binary(Binary::Ne, a, b), 0)
                if b.is_constant() =>
            {
                self.learn_directly(a, b);
            }
            (Expr::Unary(Unary::ImmediateValue, _), _) => self.learn_directly(operand, Int(number)),
            _ => {}
        }
    }

    fn learn_directly(&mut self, operand: Operand, constant: Operand) {
        let Operand::Value(value) = operand else { return };
        self.record_fact(value, Fact::Equals(constant));
        if let Expr::Unary(Unary::ImmediateValue, Operand::Value(immediate)) = self.expr(operand)
            && let Some(number) = constant.as_int().and_then(|number| u16::try_from(number).ok())
        {
            self.record_fact(immediate, Fact::Equals(Immediate(number.into())));
        }
    }

    pub(super) fn fold_exit(&mut self, exit: &mut Exit) {
        // A parameter that always takes one value is redundant, unless a constant hides that.
        let is_jump = matches!(exit, Exit::Jump(..));
        exit.for_each_operand_mut(|operand| {
            *operand = self.substitution.resolve(*operand);
            if !is_jump || self.is_truth(*operand) {
                self.refresh(operand);
            }
        });
        while let Some(simpler) = self.simpler_exit(exit) {
            *exit = simpler;
            self.changed = true;
        }
        match *exit {
            Exit::Jump(target, _) => self.arrive(target, Arrival::Jump(self.block)),
            Exit::Branch(condition, yes, no) => {
                self.arrive(yes, Arrival::Test(condition, Fact::NonZero));
                self.arrive(no, Arrival::Test(condition, Fact::Equals(Int(0))));
            }
            Exit::Switch { on, ref cases, default } => {
                for &(number, target) in cases {
                    self.arrive(target, Arrival::Test(on, Fact::Equals(Int(number))));
                }
                default.into_iter().for_each(|target| self.arrive(target, Arrival::Other));
            }
            _ => exit.for_each_successor(|target| self.arrive(target, Arrival::Other)),
        }
    }

    fn arrive(&mut self, target: Block, arrival: Arrival) {
        let slot = &mut self.arrivals[target.index()];
        *slot = if matches!(slot, Arrival::Never) { arrival } else { Arrival::Other };
    }

    fn simpler_exit(&mut self, exit: &Exit) -> Option<Exit> {
        let jump = |target| Exit::Jump(target, Vec::new());
        match *exit {
            Exit::Branch(on, yes, no) => match (self.fact(on), self.expr(on)) {
                (Fact::NonZero, _) => Some(jump(yes)),
                (Fact::Equals(Int(number)), _) => evaluate::destination(exit, number).map(jump),
                (_, Expr::Binary(Binary::Ne, a, Int(0))) => Some(Exit::Branch(a, yes, no)),
                (_, Expr::Binary(Binary::Eq, a, Int(0))) => Some(Exit::Branch(a, no, yes)),
                (_, Expr::Binary(Binary::Xor, a, Int(1))) if self.is_truth(a) => {
                    Some(Exit::Branch(a, no, yes))
                }
                _ => None,
            },
            Exit::Switch { on: Int(number), .. } => {
                Some(evaluate::destination(exit, number).map_or(Exit::Unreachable, jump))
            }
            Exit::Switch { on, ref cases, default } => match (&cases[..], default) {
                (&[(number, yes)], Some(no)) | (&[(number, yes), (_, no)], None) => {
                    Some(Exit::Branch(self.append_equality(on, number), yes, no))
                }
                _ => None,
            },
            Exit::Call { .. } | Exit::TailCall(_) => self.direct_call(exit),
            _ => None,
        }
    }

    fn append_equality(&mut self, operand: Operand, number: i64) -> Operand {
        let expr = Expr::Binary(Binary::Eq, operand, Int(number));
        self.available(expr).unwrap_or_else(|| {
            let op = Op::Binary(Binary::Eq, operand, Int(number));
            let test = self.function.append(self.block, Ty::Int, op);
            self.exprs.push(expr);
            self.facts.push(Fact::None);
            self.numbered.insert(expr, (test, self.block));
            test
        })
    }

    fn direct_call(&self, exit: &Exit) -> Option<Exit> {
        let Callee::Indirect(Operand::Code(id)) = exit.call()?.callee else { return None };
        let function = &*self.function;
        let params = exit.call()?.args.iter().map(|&arg| function.type_of(arg));
        let expected = match *exit {
            Exit::Call { next, .. } => signature(params, function.param_types_of(next)),
            _ => signature(params, function.results.iter().copied()),
        };
        if expected != self.context.signatures[id.index()] {
            return Some(Exit::Unreachable);
        }
        let mut direct = exit.clone();
        direct.call_mut()?.callee = Callee::Direct(id);
        Some(direct)
    }
}
