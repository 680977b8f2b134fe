//! Removes the functions, statics, globals and tables that the entry does not reach, and renumbers the rest.

use cranelift_entity::{EntityRef, PrimaryMap};

use crate::simplify::Disabled;
use crate::{
    BlockData, Callee, FuncId, Function, GlobalId, Module, Op, Operand, Static, StaticId,
    TableEntries, TableId,
};

/// Gives new numbers in the order that ids are met.
struct Renumbering<K> {
    new: Vec<Option<K>>,
    met: Vec<K>,
    visited: usize,
}

impl<K: EntityRef> Renumbering<K> {
    fn new(count: usize) -> Self {
        Renumbering { new: vec![None; count], met: Vec::new(), visited: 0 }
    }

    fn rename(&mut self, id: &mut K) {
        *id = *self.new[id.index()].get_or_insert_with(|| {
            self.met.push(*id);
            K::new(self.met.len() - 1)
        });
    }

    fn next_unvisited(&mut self) -> Option<K> {
        let id = *self.met.get(self.visited)?;
        self.visited += 1;
        Some(id)
    }

    fn keep_met<V>(&self, map: &mut PrimaryMap<K, V>) {
        let mut old: Vec<_> = std::mem::take(map).into_iter().map(|(_, item)| Some(item)).collect();
        *map = self.met.iter().filter_map(|id| old[id.index()].take()).collect();
    }
}

struct Shaker {
    functions: Renumbering<FuncId>,
    statics: Renumbering<StaticId>,
    globals: Renumbering<GlobalId>,
    tables: Renumbering<TableId>,
}

pub fn run(module: &mut Module, _: Disabled) {
    let mut shaker = Shaker {
        functions: Renumbering::new(module.functions.len()),
        statics: Renumbering::new(module.statics.len()),
        globals: Renumbering::new(module.globals.len()),
        tables: Renumbering::new(module.tables.len()),
    };
    shaker.functions.rename(&mut module.entry);
    loop {
        if let Some(id) = shaker.functions.next_unvisited() {
            shaker.function(&mut module.functions[id]);
        } else if let Some(id) = shaker.statics.next_unvisited() {
            if let Static::Record(_, fields) = &mut module.statics[id] {
                fields.iter_mut().for_each(|field| shaker.operand(field));
            }
        } else if let Some(id) = shaker.tables.next_unvisited() {
            if let TableEntries::Code(entries) = &mut module.tables[id].entries {
                entries.iter_mut().for_each(|entry| shaker.functions.rename(entry));
            }
        } else {
            break;
        }
    }
    shaker.functions.keep_met(&mut module.functions);
    shaker.statics.keep_met(&mut module.statics);
    shaker.globals.keep_met(&mut module.globals);
    shaker.tables.keep_met(&mut module.tables);
}

impl Shaker {
    fn operand(&mut self, operand: &mut Operand) {
        match operand {
            Operand::Static(id) => self.statics.rename(id),
            Operand::Code(id) => self.functions.rename(id),
            _ => {}
        }
    }

    fn function(&mut self, function: &mut Function) {
        let mut reachable = vec![false; function.blocks.len()];
        function.reverse_postorder().iter().for_each(|block| reachable[block.index()] = true);
        for (block, data) in &mut function.blocks {
            if reachable[block.index()] {
                self.block(data);
            } else {
                *data = BlockData::default();
            }
        }
    }

    fn block(&mut self, block: &mut BlockData) {
        block.for_each_operand_mut(|operand| self.operand(operand));
        for inst in &mut block.insts {
            match &mut inst.op {
                Op::GetGlobal(id) | Op::SetGlobal(id, _) => self.globals.rename(id),
                Op::Lookup(id, _) => self.tables.rename(id),
                _ => {}
            }
        }
        if let Some(Callee::Direct(id)) = block.exit.call_mut().map(|call| &mut call.callee) {
            self.functions.rename(id);
        }
    }
}
