//! Makes a loop of a function that only puts the result of calling itself into a new record, as
//! `append` and `map` do. The record is made first, with a hole that the next iteration fills.
//!
//! This writes to immutable records, so no pass that folds or moves instructions may follow.

use rustc_hash::FxHashMap;

use super::recursion::self_calls;
use crate::analysis::cost;
use crate::edit::{Landing, graft};
use crate::simplify::{Disabled, tidy};
use crate::{Block, Exit, FuncId, Function, Inst, Module, Op, Operand, Ty, Value};

/// The function is copied once, since its first iteration has no hole to fill.
const MAX_SIZE: usize = 400;
const MAX_BLOCKS_AFTER_CALL: usize = 4;

/// A call of the function itself, and all that happens from there until it returns.
struct Site {
    block: Block,
    insts: Vec<Inst>,
    /// The result of the call.
    result: Value,
    /// The record that takes it, and in which field.
    cell: Value,
    index: u32,
    /// The record that is returned: `cell`, or one that holds it.
    returned: Value,
}

/// The last record made, and the index of its field that is still to be filled.
#[derive(Clone, Copy)]
struct Hole {
    cell: Operand,
    index: Operand,
}

pub fn run(module: &mut Module, _: Disabled) {
    crate::change_each(module.functions.values_mut().into_slice(), |id, function| {
        if applies(id, function) {
            make_loop(id, function);
            tidy(function);
        }
    });
}

pub fn applies(id: FuncId, function: &Function) -> bool {
    let calls = self_calls(id, function);
    function.results == [Ty::Ref]
        && !calls.is_empty()
        && calls.iter().all(|&block| site(function, block, None).is_some())
        && cost::size(function) <= MAX_SIZE
}

/// Follows the code after a call until it returns, or arrives at `finish`.
fn site(function: &Function, block: Block, finish: Option<Block>) -> Option<Site> {
    let Exit::Call { next, handler: None, .. } = function.blocks[block].exit else { return None };
    let result = function.blocks[next].params[0];
    let mut arguments: FxHashMap<Value, Operand> = FxHashMap::default();
    let (mut at, mut insts) = (next, Vec::new());
    for _ in 0..MAX_BLOCKS_AFTER_CALL {
        let mut data = function.blocks[at].clone();
        data.for_each_operand_mut(|operand| *operand = renamed(&arguments, *operand));
        insts.append(&mut data.insts);
        match data.exit {
            Exit::Jump(target, args) if Some(target) != finish => {
                arguments.extend(function.blocks[target].params.iter().copied().zip(args));
                at = target;
            }
            Exit::Jump(_, returned) | Exit::Return(returned) => {
                let site = Site::new(block, insts, result)?;
                return (returned == [site.returned.into()]).then_some(site);
            }
            _ => return None,
        }
    }
    None
}

fn renamed(names: &FxHashMap<Value, Operand>, operand: Operand) -> Operand {
    operand.as_value().and_then(|value| names.get(&value).copied()).unwrap_or(operand)
}

impl Site {
    /// The instructions must be fit to run before the call, and only wrap its result in records.
    fn new(block: Block, insts: Vec<Inst>, result: Value) -> Option<Site> {
        let mut wrappers = vec![result];
        let mut hole = None;
        for inst in &insts {
            let mut uses = Vec::new();
            inst.op.for_each_operand(|operand| {
                uses.extend(operand.as_value().filter(|value| wrappers.contains(value)));
            });
            match (&inst.op, &uses[..]) {
                (Op::New(_, fields), &[inner]) if Some(&inner) == wrappers.last() => {
                    let index = fields.iter().position(|&field| field == inner.into())?;
                    hole = hole.or(Some((inst.result?, index as u32)));
                    wrappers.push(inst.result?);
                }
                (Op::New(..) | Op::Field(..) | Op::Tag(_) | Op::Length(_), []) => {}
                // Real arithmetic stays, in case the call changes the rounding mode.
                (Op::Binary(operator, ..), []) if operator.signature().0 != Ty::Real => {}
                _ => return None,
            }
        }
        let (cell, index) = hole?;
        Some(Site { block, insts, result, cell, index, returned: *wrappers.last()? })
    }
}

fn make_loop(id: FuncId, function: &mut Function) {
    let (body, original_blocks) = (function.clone(), function.blocks.len());
    let mut types = vec![Ty::Ref, Ty::Ref, Ty::Int];
    types.extend(function.param_types());
    let (head, finish) = (function.add_block(&types), function.add_block(&[Ty::Ref]));
    let state = function.param_operands(head);
    let (root, hole) = (state[0], Hole { cell: state[1], index: state[2] });
    let entry = graft(function, &body, Landing::At { next: finish, handler: None }, None);
    function.blocks[head].exit = Exit::Jump(entry, state[3..].to_vec());

    let calls = self_calls(id, function).into_iter();
    let sites: Vec<_> = calls.filter_map(|block| site(function, block, Some(finish))).collect();
    let mut indices: Vec<_> = sites.iter().map(|site| site.index).collect();
    indices.sort_unstable();
    indices.dedup();
    for site in sites {
        let args = function.blocks[site.block].exit.call().map(|call| call.args.clone());
        let (cell, returned) = build_records(function, &site);
        let (block, root) = match (site.block.as_u32() as usize) < original_blocks {
            true => (site.block, returned),
            false => (fill(function, site.block, hole, &indices, returned), root),
        };
        let state = [root, cell, Operand::Int(site.index.into())];
        let args = state.into_iter().chain(args.into_iter().flatten()).collect();
        function.blocks[block].exit = Exit::Jump(head, args);
    }
    let last = function.param_operands(finish)[0];
    let done = fill(function, finish, hole, &indices, last);
    function.blocks[done].exit = Exit::Return(vec![root]);
}

/// Runs a site's instructions in place of its call. Gives the cell and the record to return.
fn build_records(function: &mut Function, site: &Site) -> (Operand, Operand) {
    let mut names = FxHashMap::from_iter([(site.result, Operand::filler(Ty::Ref))]);
    for Inst { result, mut op } in site.insts.iter().cloned() {
        op.for_each_operand_mut(|operand| *operand = renamed(&names, *operand));
        let result = result.expect("an instruction without effects gives a value");
        names.insert(result, function.append(site.block, function.values[result], op));
    }
    (names[&site.cell], names[&site.returned])
}

/// Stores a value in the hole, which is at one of `indices`. Gives the block that comes next.
fn fill(
    function: &mut Function,
    block: Block,
    hole: Hole,
    indices: &[u32],
    value: Operand,
) -> Block {
    let store = |index| Inst { result: None, op: Op::Store { record: hole.cell, index, value } };
    if let &[index] = indices {
        function.blocks[block].insts.push(store(index));
        return block;
    }
    let next = function.add_block(&[]);
    let mut cases = Vec::new();
    for &index in indices {
        let case = function.add_block(&[]);
        function.blocks[case].insts.push(store(index));
        function.blocks[case].exit = Exit::Jump(next, Vec::new());
        cases.push((index.into(), case));
    }
    function.blocks[block].exit = Exit::Switch { on: hole.index, cases, default: None };
    next
}
