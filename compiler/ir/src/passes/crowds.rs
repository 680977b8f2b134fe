//! Moves long-lived values to the heap, in a function where very many are live across very many
//! blocks. Only generated code is like that, and placing its values would take quadratic time.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::analysis::{Cfg, LiveRanges};
use crate::simplify::Disabled;
use crate::{Element, Function, Inst, Module, Op, Operand, Ty, Value, change_each};

/// A function is crowded if its live ranges have so many steps, and so many more for each block.
const BASE_STEPS: usize = 200_000;
const STEPS_PER_BLOCK: usize = 200;
/// There, a value moves if its own range has more steps than this.
const LONG_RANGE: usize = 50;

const TYPES: [Ty; 3] = [Ty::Int, Ty::Real, Ty::Ref];

pub fn run(module: &mut Module, _: Disabled) {
    change_each(module.functions.values_mut().into_slice(), |_, function| {
        if function.blocks.len() * function.values.len() > BASE_STEPS {
            let long_lived = crowd(function);
            if !long_lived.is_empty() {
                move_to_heap(function, &long_lived);
            }
        }
    });
}

fn crowd(function: &Function) -> Vec<Value> {
    let cfg = Cfg::new(function);
    let mut left = BASE_STEPS + STEPS_PER_BLOCK * function.blocks.len();
    let mut ranges = LiveRanges::new(function, &cfg);
    let fits = |value| ranges.walk(value, left, |_| {}).map(|steps| left -= steps).is_some();
    if function.values.keys().all(fits) {
        return Vec::new();
    }
    let mut ranges = LiveRanges::new(function, &cfg);
    function.values.keys().filter(|&it| ranges.walk(it, LONG_RANGE, |_| {}).is_none()).collect()
}

/// Each value gets an element of a sequence for its type. Other blocks than its own read that.
fn move_to_heap(function: &mut Function, values: &[Value]) {
    let sequences = TYPES.map(|_| function.values.push(Ty::Ref));
    let (mut lengths, mut indices) = ([0; TYPES.len()], SecondaryMap::new());
    for &value in values {
        indices[value] = Some(Operand::Int(lengths[function.values[value] as usize]));
        lengths[function.values[value] as usize] += 1;
    }
    let (homes, order) = (function.homes(), function.reverse_postorder());
    let Function { blocks, values: types, entry, .. } = function;
    let place = |value: Value, ty: Ty| {
        Some((Element::word(ty), sequences[ty as usize].into(), indices[value]?))
    };
    for block in order {
        let data = &mut blocks[block];
        let (mut insts, mut copies) = (Vec::new(), FxHashMap::default());
        if block == *entry {
            insts.extend(TYPES.map(|ty| Inst {
                result: Some(sequences[ty as usize]),
                op: Op::NewSequence(Element::word(ty), Operand::Int(lengths[ty as usize])),
            }));
        }
        let store = |value: Value, ty| {
            let (element, sequence, index) = place(value, ty)?;
            Some(Inst {
                result: None,
                op: Op::Set { element, sequence, index, value: value.into() },
            })
        };
        let mut reload =
            |operand: &mut Operand, insts: &mut Vec<Inst>, types: &mut PrimaryMap<_, Ty>| {
                if let Operand::Value(value) = operand
                    && homes[value.index()] != block
                    && let Some((element, sequence, index)) = place(*value, types[*value])
                {
                    *value = *copies.entry(*value).or_insert_with(|| {
                        let result = types.push(element.ty());
                        let op = Op::Get { element, sequence, index, frozen: false };
                        insts.push(Inst { result: Some(result), op });
                        result
                    });
                }
            };
        insts.extend(data.params.iter().filter_map(|&param| store(param, types[param])));
        for mut inst in std::mem::take(&mut data.insts) {
            inst.op.for_each_operand_mut(|operand| reload(operand, &mut insts, types));
            let stored = inst.result.and_then(|result| store(result, types[result]));
            insts.extend([inst].into_iter().chain(stored));
        }
        data.exit.for_each_operand_mut(|operand| reload(operand, &mut insts, types));
        data.insts = insts;
    }
}
