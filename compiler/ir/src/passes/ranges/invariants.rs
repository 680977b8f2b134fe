//! Guesses at bounds that a loop's parameters keep on every iteration.

use cranelift_entity::EntityRef;

use crate::analysis::{Cfg, Dominators, Few};
use crate::visit::Definitions;
use crate::{Binary, Block, Exit, Function, Op, Operand, Ty, Value};

/// The most guesses for one loop.
const MAX_GUESSES: usize = 32;

#[derive(Clone, Copy, PartialEq)]
pub struct Guess {
    pub position: usize,
    pub bound: Operand,
    pub is_upper: bool,
}

impl Guess {
    /// The smaller and the larger side, with this operand for the parameter.
    pub fn sides(self, param: Operand) -> (Operand, Operand) {
        if self.is_upper { (param, self.bound) } else { (self.bound, param) }
    }
}

/// By the index of each loop's header. A bound is always defined before its loop.
pub fn guess(
    function: &Function,
    cfg: &Cfg,
    dominators: &Dominators,
    definitions: &Definitions,
) -> Vec<Vec<Guess>> {
    let mut guesses = vec![Vec::new(); function.blocks.len()];
    let mut places: Vec<Option<(Block, usize)>> = Vec::new();
    for &header in cfg.order().iter().filter(|&&block| cfg.is_cycle_head(block)) {
        let Some(edges) = incoming(function, cfg, dominators, header) else { continue };
        places.resize(function.values.len(), None);
        for (position, &param) in function.blocks[header].params.iter().enumerate() {
            if function.values[param] == Ty::Int {
                places[param.index()] = Some((header, position));
                guesses[header.index()].extend(from_steps(param, position, &edges, definitions));
            }
        }
    }
    if places.is_empty() {
        return guesses;
    }
    // A loop that counts until it meets a limit stays on one side of it.
    let homes = function.homes();
    for inst in function.insts() {
        let Op::Binary(Binary::Eq | Binary::Ne, a, b) = inst.op else { continue };
        for (counter, bound) in [(a, b), (b, a)] {
            let place = counter.as_value().and_then(|value| places[value.index()]);
            let Some((header, position)) = place else { continue };
            let home = bound.as_value().map_or(function.entry, |value| homes[value.index()]);
            if home != header && dominators.dominates(home, header) {
                let both = [true, false].map(|is_upper| Guess { position, bound, is_upper });
                guesses[header.index()].extend(both);
            }
        }
    }
    guesses.iter_mut().for_each(|all| all.truncate(MAX_GUESSES));
    guesses
}

/// The arguments of each edge into a header, and whether the edge comes from inside its loop.
fn incoming<'a>(
    function: &'a Function,
    cfg: &Cfg,
    dominators: &Dominators,
    header: Block,
) -> Option<Vec<(&'a [Operand], bool)>> {
    let edge = |&from: &Block| match &function.blocks[from].exit {
        Exit::Jump(_, args) => Some((&args[..], dominators.dominates(header, from))),
        _ => None,
    };
    cfg.predecessors(header).iter().map(edge).collect()
}

/// A parameter may stay natural, and may move only one way from its first value.
fn from_steps(
    param: Value,
    position: usize,
    edges: &[(&[Operand], bool)],
    definitions: &Definitions,
) -> impl Iterator<Item = Guess> {
    let mut first = Few::None;
    let (mut rises, mut falls) = (false, false);
    for &(args, from_inside) in edges {
        match definitions.get(args[position]) {
            _ if !from_inside => first.add(args[position]),
            Some(&Op::Binary(Binary::Add, base, Operand::Int(step))) if base == param.into() => {
                rises |= step > 0;
                falls |= step < 0;
            }
            _ => {}
        }
    }
    let bounds = [
        (first.one().filter(|_| !rises), true),
        (first.one().filter(|_| !falls), false),
        (Some(Operand::Int(0)).filter(|&zero| falls || first.one() != Some(zero)), false),
    ];
    let guess =
        move |(bound, is_upper): (Option<_>, _)| Some(Guess { position, bound: bound?, is_upper });
    bounds.into_iter().filter_map(guess)
}
