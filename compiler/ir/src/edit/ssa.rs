//! Turns variables with several assignments into block parameters.

use rustc_hash::FxHashMap;

use super::{Substitution, split_edges_into};
use crate::analysis::Cfg;
use crate::{Block, Exit, Function, Operand, Ty, Value};

/// A variable is named by a value. Make every assignment, then read, then finish.
pub struct Variables<'a> {
    cfg: &'a Cfg,
    assigned: FxHashMap<(Value, Block), Operand>,
    on_entry: FxHashMap<(Value, Block), Operand>,
    /// The parameters to add, each with its variable and its block.
    joins: Vec<(Value, Block, Value)>,
}

impl<'a> Variables<'a> {
    pub fn new(cfg: &'a Cfg) -> Self {
        let (assigned, on_entry) = Default::default();
        Variables { cfg, assigned, on_entry, joins: Vec::new() }
    }

    /// Says what the variable holds at the end of a block. Gives the block's previous assignment.
    pub fn assign(&mut self, variable: Value, block: Block, operand: Operand) -> Option<Operand> {
        self.assigned.insert((variable, block), operand)
    }

    /// Finishes by replacing each of some values with what a variable holds at the start of a block.
    pub fn replace_reads(
        mut self,
        function: &mut Function,
        reads: &[(Value, Value, Block)],
        mut substitution: Substitution,
    ) {
        for &(result, variable, block) in reads {
            let held = self.read(function, variable, function.values[result], block);
            substitution.set(result, substitution.resolve(held));
        }
        self.finish(function);
        substitution.apply(function);
    }

    /// What the variable holds at the start of a block. Every path there assigns it.
    pub fn read(&mut self, function: &mut Function, variable: Value, ty: Ty, at: Block) -> Operand {
        let mut walked = Vec::new();
        let mut block = at;
        let operand = loop {
            if let Some(&known) = self.on_entry.get(&(variable, block)) {
                break known;
            }
            walked.push(block);
            match *self.cfg.predecessors(block) {
                [] => break Operand::filler(ty),
                [only] => match self.assigned.get(&(variable, only)) {
                    Some(&assigned) => break assigned,
                    None => block = only,
                },
                _ => {
                    let param = function.values.push(ty);
                    self.joins.push((variable, block, param));
                    break param.into();
                }
            }
        };
        self.on_entry.extend(walked.into_iter().map(|block| ((variable, block), operand)));
        operand
    }

    /// Adds the parameters that the reads need. Many are redundant, until the function is tidied.
    pub fn finish(mut self, function: &mut Function) {
        let mut params: FxHashMap<Block, Vec<Value>> = FxHashMap::default();
        let mut args: FxHashMap<(Block, Block), Vec<Operand>> = FxHashMap::default();
        while let Some((variable, block, param)) = self.joins.pop() {
            params.entry(block).or_default().push(param);
            for sources in self.cfg.predecessors(block).chunk_by(|a, b| a == b) {
                let arg = match self.assigned.get(&(variable, sources[0])) {
                    Some(&assigned) => assigned,
                    None => self.read(function, variable, function.values[param], sources[0]),
                };
                args.entry((sources[0], block)).or_default().push(arg);
            }
        }
        let order = self.cfg.order();
        let bridges = split_edges_into(function, order, |block| params.contains_key(&block));
        for (block, source) in order.iter().map(|&block| (block, block)).chain(bridges) {
            let data = &mut function.blocks[block];
            data.params.extend(params.remove(&block).unwrap_or_default());
            if let Exit::Jump(target, passed) = &mut data.exit {
                passed.extend(args.remove(&(source, *target)).unwrap_or_default());
            }
        }
    }
}
