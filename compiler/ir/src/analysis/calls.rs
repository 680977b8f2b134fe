//! Who calls whom, and whose address is taken.

use cranelift_entity::EntityRef;

use super::{Cfg, Groups};
use crate::{Block, BlockData, FuncId, Function, Module, Operand, Static, TableEntries};

#[derive(Clone, Copy, Debug)]
pub struct CallSite {
    pub caller: FuncId,
    pub block: Block,
    pub callee: FuncId,
}

/// The direct calls of a module.
pub struct CallGraph {
    sites: Vec<CallSite>,
    by_callee: Groups<FuncId, CallSite>,
    escapes: Vec<bool>,
}

impl CallGraph {
    pub fn new(module: &Module) -> CallGraph {
        let scanned = module.map_functions(|id, function| (sites(id, function), taken(function)));
        let mut escapes = vec![false; module.functions.len()];
        let mut escape = |id: FuncId| escapes[id.index()] = true;
        escape(module.entry);
        scanned.iter().flat_map(|(_, taken)| taken).copied().for_each(&mut escape);
        for object in module.statics.values() {
            if let Static::Record(_, fields) = object {
                fields.iter().filter_map(code).for_each(&mut escape);
            }
        }
        for table in module.tables.values() {
            if let TableEntries::Code(entries) = &table.entries {
                entries.iter().copied().for_each(&mut escape);
            }
        }
        let sites: Vec<_> = scanned.into_iter().flat_map(|(sites, _)| sites).collect();
        let pairs: Vec<_> = sites.iter().map(|&site| (site.callee, site)).collect();
        CallGraph { by_callee: Groups::new(escapes.len(), &pairs), sites, escapes }
    }

    pub fn sites(&self) -> &[CallSite] {
        &self.sites
    }

    pub fn calls_to(&self, callee: FuncId) -> &[CallSite] {
        self.by_callee.get(callee)
    }

    /// Whether it may be called other than by the calls in this graph.
    pub fn escapes(&self, id: FuncId) -> bool {
        self.escapes[id.index()]
    }

    /// The only way into the function, if there is just one.
    pub fn sole_call(&self, callee: FuncId) -> Option<CallSite> {
        match self.calls_to(callee) {
            [site] if !self.escapes(callee) && site.caller != callee => Some(*site),
            _ => None,
        }
    }

    /// By function index, the same `Some` for functions that call each other in a cycle.
    pub fn cycles(&self) -> Vec<Option<FuncId>> {
        let count = self.escapes.len();
        let root = FuncId::new(count);
        let callers = Cfg::of_graph(count + 1, root, |id, into| match id == root {
            true => into.extend((0..count).map(FuncId::new)),
            false => into.extend(self.calls_to(id).iter().map(|site| site.caller)),
        });
        callers.cycles()
    }

    /// By function index, whether it runs at most once.
    pub fn runs_once(&self, module: &Module) -> Vec<bool> {
        let mut once = vec![false; self.escapes.len()];
        let mut pending = vec![module.entry];
        while let Some(id) = pending.pop() {
            once[id.index()] = true;
            let function = &module.functions[id];
            let cycles = Cfg::new(function).cycles();
            let straight = function.blocks.iter().filter(|(at, _)| cycles[at.index()].is_none());
            let callees = straight.filter_map(|(_, data)| data.exit.call()?.target());
            pending.extend(callees.filter(|&callee| self.sole_call(callee).is_some()));
        }
        once
    }
}

fn code(operand: &Operand) -> Option<FuncId> {
    match operand {
        Operand::Code(id) => Some(*id),
        _ => None,
    }
}

fn sites(caller: FuncId, function: &Function) -> Vec<CallSite> {
    let site = |(block, data): (Block, &BlockData)| {
        let callee = data.exit.call()?.target()?;
        Some(CallSite { caller, block, callee })
    };
    function.blocks.iter().filter_map(site).collect()
}

fn taken(function: &Function) -> Vec<FuncId> {
    let mut taken = Vec::new();
    for block in function.blocks.values() {
        block.for_each_operand(|operand| taken.extend(code(&operand)));
    }
    taken
}
