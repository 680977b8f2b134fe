//! Functions that always return to the same place become blocks there, and their calls jumps.
//! This makes loops of mutual tail recursion, and join points of shared continuations.
//!
//! In a graph whose edges lead from the place that a call returns to, to the callee, a function
//! always returns to its immediate dominator (Fluet and Weeks, "Contification using dominators").

use cranelift_entity::{EntityRef, entity_impl};
use rustc_hash::FxHashMap;

use crate::analysis::{CallGraph, Cfg, Dominators, Few, Groups, cost};
use crate::edit::{Landing, graft};
use crate::simplify::{Disabled, rewrite};
use crate::{Exit, FuncId, Function, Module, Op};

/// The most code that joins one function.
const MAX_GROWTH: usize = 4_000;

/// The functions in order, then the root, then the places that calls return to.
#[derive(Clone, Copy, PartialEq, Eq)]
struct Node(u32);
entity_impl!(Node);

struct Returns {
    dominators: Dominators<Node>,
    root: Node,
    /// The nodes after the root, each with its number of calls.
    landings: Vec<(FuncId, Landing, usize)>,
}

/// Functions that join a host, where they return to a landing.
type Guests = (Landing, Vec<(FuncId, Function)>);

pub fn run(module: &mut Module, disabled: Disabled) {
    let plans = plan(module, &Returns::new(module));
    let mut guests: Vec<Vec<Guests>> = vec![Vec::new(); module.functions.len()];
    let mut is_guest = vec![false; module.functions.len()];
    plans.iter().flat_map(|plan| &plan.2).for_each(|id| is_guest[id.index()] = true);
    // A host that is itself moving would take its calls with it; the next run sees to those.
    for (host, landing, members) in plans.into_iter().filter(|plan| !is_guest[plan.0.index()]) {
        if blurs_blame(module, host, &members) {
            continue;
        }
        let bodies = members.into_iter().map(|id| (id, module.functions[id].clone()));
        guests[host.index()].push((landing, bodies.collect()));
    }
    rewrite(module, disabled, |id, function, _| {
        guests[id.index()].iter().for_each(|guests| adopt(function, guests));
        !guests[id.index()].is_empty()
    });
}

impl Returns {
    fn new(module: &Module) -> Returns {
        let graph = CallGraph::new(module);
        let node = |id: FuncId| Node::new(id.index());
        let root = Node::new(module.functions.len());
        let escaping = module.functions.keys().filter(|&id| graph.escapes(id));
        let mut edges: Vec<_> = escaping.map(|id| (root, node(id))).collect();
        let mut landings = Vec::new();
        let mut numbers = FxHashMap::default();
        for site in graph.sites() {
            let landing = Landing::of(&module.functions[site.caller].blocks[site.block].exit);
            let mut from = node(site.caller);
            if landing != Landing::Tail {
                let number = *numbers.entry((site.caller, landing)).or_insert(landings.len());
                from = Node::new(root.index() + 1 + number);
                if number == landings.len() {
                    landings.push((site.caller, landing, 0));
                    edges.push((root, from));
                }
                landings[number].2 += 1;
            }
            edges.push((from, node(site.callee)));
        }
        let count = root.index() + 1 + landings.len();
        let edges = Groups::new(count, &edges);
        let cfg = Cfg::of_graph(count, root, |from, into| into.extend(edges.get(from)));
        Returns { dominators: Dominators::new(&cfg), root, landings }
    }

    /// The host and landing that a node stands for. A lone call is the inliner's business.
    fn place(&self, node: Node) -> Option<(FuncId, Landing)> {
        match node.index().checked_sub(self.root.index() + 1) {
            None => Some((FuncId::new(node.index()), Landing::Tail)),
            Some(number) => {
                let (host, landing, calls) = self.landings[number];
                (calls > 1).then_some((host, landing))
            }
        }
    }
}

/// A subtree moves as a whole or not at all, since its functions may call one another.
fn plan(module: &Module, returns: &Returns) -> Vec<(FuncId, Landing, Vec<FuncId>)> {
    let sizes = module.map_functions(|_, function| cost::size(function));
    let mut sizes_before = vec![0];
    for (position, node) in returns.dominators.preorder().iter().enumerate() {
        sizes_before.push(sizes_before[position] + sizes.get(node.index()).unwrap_or(&0));
    }
    let mut growth = vec![0; sizes.len()];
    let mut plans = Vec::new();
    let mut position = 1;
    while let Some(&node) = returns.dominators.preorder().get(position) {
        position += 1;
        let members = &returns.dominators.subtree(node)[1..];
        let size = sizes_before[position + members.len()] - sizes_before[position];
        if let Some((host, landing)) = returns.place(node)
            && !members.is_empty()
            && growth[host.index()] + size <= MAX_GROWTH
        {
            growth[host.index()] += size;
            plans.push((host, landing, members.iter().map(|m| FuncId::new(m.index())).collect()));
            position += members.len();
        }
    }
    plans
}

/// Whether library code that blames its caller's line would be shared by calls on several lines.
fn blurs_blame(module: &Module, host: FuncId, members: &[FuncId]) -> bool {
    let mut sites = Few::None;
    let calls = module.functions[host].calls();
    let entries = calls.filter(|call| call.target().is_some_and(|id| members.contains(&id)));
    entries.for_each(|call| sites.add(call.site));
    let blames_caller = |function: &Function| {
        function.calls().any(|call| call.site.is_none())
            || function.insts().any(|inst| inst.op == Op::MarkRaise(None))
    };
    sites == Few::Many && members.iter().any(|&id| blames_caller(&module.functions[id]))
}

fn adopt(host: &mut Function, (landing, guests): &Guests) {
    let is_guest = |id| guests.iter().any(|guest| Some(guest.0) == id);
    let site = host.calls().find(|call| is_guest(call.target())).and_then(|call| call.site);
    let entries: FxHashMap<_, _> =
        guests.iter().map(|(id, body)| (*id, graft(host, body, *landing, site))).collect();
    for block in host.blocks.values_mut() {
        if Landing::of(&block.exit) == *landing
            && let Some(call) = block.exit.call_mut()
            && let Some(&entry) = call.target().and_then(|id| entries.get(&id))
        {
            block.exit = Exit::Jump(entry, std::mem::take(&mut call.args));
        }
    }
}
