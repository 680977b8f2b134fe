//! Leads edges past blocks that do nothing. The blocks are numbered in reverse postorder.

use cranelift_entity::EntityRef;

use crate::{Block, BlockData, Exit, Function, Operand};

/// Longer argument lists are not copied into every predecessor.
const MAX_ARGUMENTS: usize = 24;

pub fn run(function: &mut Function) -> bool {
    let hollow = hollow_blocks(function);
    let mut changed = false;
    for block in function.blocks.keys().rev() {
        let mut exit = std::mem::take(&mut function.blocks[block].exit);
        let view = |target: Block| {
            (target != block && hollow[target.index()]).then(|| &function.blocks[target])
        };
        changed |= skip_targets(&mut exit, view);
        if let Some(simpler) = simpler_exit(&mut exit, view) {
            exit = simpler;
            changed = true;
        }
        function.blocks[block].exit = exit;
    }
    changed
}

/// The blocks that only pass control on, and whose parameters no other block uses.
fn hollow_blocks(function: &Function) -> Vec<bool> {
    let mut counts = None;
    let mut is_hollow = |data: &BlockData| match &data.exit {
        _ if !data.insts.is_empty() || data.params.len() > MAX_ARGUMENTS => false,
        Exit::Return(_) | Exit::Raise(_) | Exit::Unreachable => true,
        Exit::Jump(_, args) if args.len() <= MAX_ARGUMENTS => data.params.iter().all(|&param| {
            let here = args.iter().filter(|&&arg| arg == param.into()).count();
            counts.get_or_insert_with(|| function.use_counts())[param.index()] as usize == here
        }),
        _ => false,
    };
    function.blocks.values().map(&mut is_hollow).collect()
}

fn passes_params(data: &BlockData, operands: &[Operand]) -> bool {
    data.params.iter().map(|&param| Operand::Value(param)).eq(operands.iter().copied())
}

/// Skips the targets that hand their parameters on unchanged.
fn skip_targets<'a>(exit: &mut Exit, hollow: impl Fn(Block) -> Option<&'a BlockData>) -> bool {
    let mut changed = false;
    exit.for_each_successor_mut(|target| {
        if let Some(data @ BlockData { exit: Exit::Jump(next, args), .. }) = hollow(*target)
            && passes_params(data, args)
            && next != target
        {
            *target = *next;
            changed = true;
        }
    });
    changed
}

fn simpler_exit<'a>(
    exit: &mut Exit,
    hollow: impl Fn(Block) -> Option<&'a BlockData>,
) -> Option<Exit> {
    let never = |block| hollow(block).is_some_and(|data| matches!(data.exit, Exit::Unreachable));
    match exit {
        Exit::Jump(target, args) => {
            let data = hollow(*target)?;
            let loops = matches!(data.exit, Exit::Jump(next, _) if next == *target);
            (!loops).then(|| exit_given(data, args))
        }
        Exit::Branch(_, yes, no) if yes == no || never(*no) => Some(Exit::Jump(*yes, Vec::new())),
        Exit::Branch(_, yes, no) if never(*yes) => Some(Exit::Jump(*no, Vec::new())),
        Exit::Switch { on, cases, default } => {
            let kept_default = default.filter(|&target| !never(target));
            let needed = |case: &(i64, Block)| !never(case.1) && Some(case.1) != kept_default;
            let mut targets = cases.iter().filter(|case| needed(case)).map(|case| case.1);
            match kept_default.or_else(|| targets.next()) {
                None => Some(Exit::Unreachable),
                Some(only) if targets.all(|other| other == only) => {
                    Some(Exit::Jump(only, Vec::new()))
                }
                _ if kept_default == *default && cases.iter().all(needed) => None,
                _ => {
                    cases.retain(needed);
                    let cases = std::mem::take(cases);
                    Some(Exit::Switch { on: *on, cases, default: kept_default })
                }
            }
        }
        Exit::Call { call, next, handler: Some(handler) } => {
            let data = hollow(*handler)?;
            let passes_on = matches!(data.exit, Exit::Raise(what) if passes_params(data, &[what]));
            passes_on.then(|| Exit::Call { call: call.clone(), next: *next, handler: None })
        }
        Exit::Call { call, next, handler: None } => {
            let data = hollow(*next)?;
            let returns = matches!(&data.exit, Exit::Return(all) if passes_params(data, all));
            returns.then(|| Exit::TailCall(call.clone()))
        }
        _ => None,
    }
}

/// A block's exit, with these arguments for its parameters.
fn exit_given(data: &BlockData, args: &[Operand]) -> Exit {
    let mut exit = data.exit.clone();
    exit.for_each_operand_mut(|operand| {
        if let Some(position) = data.params.iter().position(|&param| *operand == param.into()) {
            *operand = args[position];
        }
    });
    exit
}
