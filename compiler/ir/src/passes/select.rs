//! Replaces a branch that only chooses between cheap values by conditional moves.

use crate::analysis::Cfg;
use crate::simplify::{Disabled, rewrite};
use crate::{Binary, Block, Exit, Function, Module, Op, Operand, Ty};

/// The most operations on both arms together, and the most values chosen.
const MAX_SPECULATED: usize = 2;
const MAX_CHOICES: usize = 2;

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        let cfg = Cfg::new(function);
        let mut changed = false;
        for &block in cfg.order() {
            changed |= convert(function, &cfg, block).is_some();
        }
        changed
    });
}

fn is_cheap(op: &Op) -> bool {
    use Binary::*;
    matches!(op, Op::Binary(Add | Sub | And | Or | Xor | Shl | Shr | Sar, ..))
        || matches!(op, Op::Binary(Eq | Ne | Less | LessEq | UnsignedLess | UnsignedLessEq, ..))
}

/// Where an arm goes, `None` for a return, and what it passes.
fn outcome(function: &Function, cfg: &Cfg, arm: Block) -> Option<(Option<Block>, Vec<Operand>)> {
    let data = &function.blocks[arm];
    let simple = cfg.predecessors(arm).len() == 1
        && data.insts.len() <= MAX_SPECULATED
        && data.insts.iter().all(|inst| is_cheap(&inst.op));
    match &data.exit {
        Exit::Jump(target, args) if simple => Some((Some(*target), args.clone())),
        Exit::Return(results) if simple => Some((None, results.clone())),
        _ => None,
    }
}

fn convert(function: &mut Function, cfg: &Cfg, block: Block) -> Option<()> {
    let Exit::Branch(condition, yes, no) = function.blocks[block].exit else { return None };
    let (target, if_yes) = outcome(function, cfg, yes)?;
    let (_, if_no) = outcome(function, cfg, no).filter(|other| other.0 == target)?;
    let choices = || if_yes.iter().zip(&if_no).filter(|(a, b)| a != b);
    let speculated = function.blocks[yes].insts.len() + function.blocks[no].insts.len();
    // Reals have no conditional move on every target.
    let cheap = choices().all(|(&choice, _)| function.type_of(choice) != Ty::Real);
    if !cheap || choices().count() > MAX_CHOICES || speculated > MAX_SPECULATED {
        return None;
    }
    for arm in [yes, no] {
        let mut data = std::mem::take(&mut function.blocks[arm]);
        function.blocks[block].insts.append(&mut data.insts);
    }
    let choose = |(a, b): (Operand, Operand)| match a == b {
        true => a,
        false => function.append(block, function.type_of(a), Op::Select(condition, a, b)),
    };
    let chosen = if_yes.into_iter().zip(if_no).map(choose).collect();
    function.blocks[block].exit = match target {
        Some(target) => Exit::Jump(target, chosen),
        None => Exit::Return(chosen),
    };
    Some(())
}
