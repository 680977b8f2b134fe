//! Replaces a read of a cell or an array by the value last read or written there, round loops too.
//! Nothing is remembered across a call, since reading again costs no more than a spill.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::analysis::places::{Place, Write, loop_writes};
use crate::analysis::{Cfg, Dominators, Loops};
use crate::edit::{Substitution, Variables};
use crate::simplify::{Disabled, rewrite};
use crate::{Block, Function, Module, Operand, Value};

const MAX_REMEMBERED: usize = 12;

/// The places whose contents are known on every path.
type Known = SmallVec<[Place; 2]>;

/// A read or a write, with the value that the place then holds.
struct Access {
    block: Block,
    place: Place,
    value: Operand,
    is_redundant: bool,
}

pub fn run(module: &mut Module, disabled: Disabled) {
    rewrite(module, disabled, |_, function, _| {
        if !function.insts().any(|inst| Place::read_by(inst, function).is_some()) {
            return false;
        }
        let cfg = Cfg::new(function);
        let accesses = accesses(function, &cfg);
        let changes = accesses.iter().any(|access| access.is_redundant);
        if changes {
            replace(function, &cfg, &accesses);
        }
        changes
    });
}

fn accesses(function: &Function, cfg: &Cfg) -> Vec<Access> {
    let dominators = Dominators::new(cfg);
    let writes = loop_writes(function, &Loops::new(cfg, &dominators));
    let mut accesses = Vec::new();
    let mut at_end = vec![Known::new(); function.blocks.len()];
    for &block in cfg.order() {
        let sources = cfg.predecessors(block).iter();
        let mut entries = sources.filter(|&&from| !dominators.dominates(block, from));
        let mut known = entries.next().map(|it| at_end[it.index()].clone()).unwrap_or_default();
        entries.for_each(|from| known.retain(|place| at_end[from.index()].contains(place)));
        known.retain(|place| !writes[block.index()].iter().any(|write| write.obscures(*place)));
        for inst in &function.blocks[block].insts {
            if let Some(write) = Write::of(&inst.op, function) {
                known.retain(|place| !write.obscures(*place));
            }
            let read = Place::read_by(inst, function).zip(inst.result.map(Operand::Value));
            let Some((place, value)) = read.or(Place::written_by(&inst.op, function)) else {
                continue;
            };
            let was_known = known.contains(&place);
            accesses.push(Access {
                block,
                place,
                value,
                is_redundant: was_known && read.is_some(),
            });
            known.extend((!was_known).then_some(place));
            if known.len() > MAX_REMEMBERED {
                known.remove(0);
            }
        }
        if function.blocks[block].exit.call().is_none() {
            at_end[block.index()] = known;
        }
    }
    accesses
}

/// Treats each place as a variable that every access to it assigns.
fn replace(function: &mut Function, cfg: &Cfg, accesses: &[Access]) {
    let mut substitution = Substitution::new(function);
    let mut variables = Variables::new(cfg);
    let mut names = FxHashMap::default();
    let mut first_reads = Vec::new();
    for &Access { block, place, value, is_redundant } in accesses {
        let fresh = Value::new(names.len());
        let name = *names.entry(place).or_insert(fresh);
        match (variables.assign(name, block, value), value) {
            (Some(held), Operand::Value(read)) if is_redundant => {
                substitution.set(read, substitution.resolve(held))
            }
            (None, Operand::Value(read)) if is_redundant => first_reads.push((read, name, block)),
            _ => {}
        }
    }
    variables.replace_reads(function, &first_reads, substitution);
}
