//! Agreeing on where values are when control flow joins.
//!
//! An edge stays open, as a Cranelift block with no terminator, until its target's turn comes.
//! The target then chooses the places that suit its hot edges, and each edge conforms.

use std::mem;

use cranelift_codegen::cursor::Cursor;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_entity::EntityRef;
use emlc_ir::{Block, Ty, Value};

use super::Translator;
use super::emit::{Values, block_args};
use super::locations::{Home, Location, Slots};

#[derive(Clone)]
pub enum Entrance {
    /// The edges so far to a block that has not been translated.
    Open(Vec<Edge>),
    /// For the edges that close a cycle.
    Fixed(Join),
}

impl Default for Entrance {
    fn default() -> Self {
        Entrance::Open(Vec::new())
    }
}

#[derive(Clone)]
pub struct Edge {
    block: clif::Block,
    cold: bool,
    args: Values,
    /// One for each value that is live into the target.
    locations: Vec<Location>,
    headroom: usize,
}

#[derive(Clone)]
pub struct Join {
    block: clif::Block,
    /// One for each value that is live into the block.
    demands: Vec<Demand>,
}

#[derive(Clone, Copy)]
struct Demand {
    /// Whether each edge passes the value as an argument.
    passed: bool,
    home: Home,
}

/// Where a join would like a value to be.
#[derive(Clone, Copy)]
struct Choice {
    in_register: bool,
    in_memory: bool,
}

impl Translator<'_> {
    pub(super) fn open_function(&mut self) {
        let block = self.new_block(false);
        let args = self.function.param_types().map(|ty| self.add_param(block, ty)).collect();
        self.switch_to(block);
        self.continue_at(self.function.entry, args);
    }

    /// Ends the current Cranelift block with an edge.
    pub(super) fn continue_at(&mut self, target: Block, args: Values) {
        let block = self.cursor.current_block().expect("a block is being filled");
        let live = self.plan.liveness.live_in(target);
        let edge = Edge {
            block,
            cold: self.cursor.func.layout.is_cold(block),
            args,
            locations: live.iter().map(|&value| self.location(value)).collect(),
            headroom: self.allocator.headroom,
        };
        let mut entrance = mem::take(&mut self.entrances[target]);
        match &mut entrance {
            Entrance::Open(edges) => edges.push(edge),
            Entrance::Fixed(join) => self.conform(edge, join, live),
        }
        self.entrances[target] = entrance;
    }

    /// A Cranelift block for an edge without arguments, for the caller to branch to.
    pub(super) fn edge_to(&mut self, target: Block) -> clif::Block {
        let here = self.cursor.position();
        let block = self.new_block(self.plan.cold[self.block] || self.plan.cold[target]);
        self.switch_to(block);
        self.continue_at(target, Values::new());
        self.cursor.set_position(here);
        block
    }

    pub(super) fn enter_block(&mut self) {
        let Entrance::Open(mut edges) = mem::take(&mut self.entrances[self.block]) else {
            unreachable!("a block is translated once")
        };
        let Edge { block, args, locations, headroom, .. } =
            match edges.len() == 1 && !self.plan.cfg.is_cycle_head(self.block) {
                true => edges.swap_remove(0),
                false => self.join(edges),
            };
        self.switch_to(block);
        self.allocator.headroom = headroom;
        self.present.clear();
        let live = self.plan.liveness.live_in(self.block).iter().zip(locations);
        let params = self.function.blocks[self.block].params.iter();
        for (&value, location) in
            live.chain(params.zip(args.into_iter().map(Location::in_register)))
        {
            self.locations[value.index()] = location;
            self.present.push(value);
        }
    }

    /// Merges the edges into one.
    fn join(&mut self, edges: Vec<Edge>) -> Edge {
        let live = self.plan.liveness.live_in(self.block);
        let cycle = self.plan.cfg.is_cycle_head(self.block);
        let block = self.new_inner_block();
        let params = self.function.blocks[self.block].params.iter();
        let args =
            params.map(|&param| self.add_param(block, self.function.values[param])).collect();
        let mut join = Join { block, demands: Vec::with_capacity(live.len()) };
        let mut locations = Vec::with_capacity(live.len());
        for (index, (in_register, home)) in self.choose_places(&edges).into_iter().enumerate() {
            let first = edges[0].locations[index].register;
            let agreed = !cycle && edges.iter().all(|edge| edge.locations[index].register == first);
            let passed = in_register && !(agreed && first.is_some());
            let register = match passed {
                true => Some(self.add_param(block, self.function.values[live[index]])),
                false => first.filter(|_| in_register),
            };
            join.demands.push(Demand { passed, home });
            locations.push(Location { register, home });
        }
        let headroom = edges.iter().map(|edge| edge.headroom).min().filter(|_| !cycle).unwrap_or(0);
        edges.into_iter().for_each(|edge| self.conform(edge, &join, live));
        if cycle {
            self.entrances[self.block] = Entrance::Fixed(join);
        }
        Edge { block, cold: self.plan.cold[self.block], args, locations, headroom }
    }

    /// For each live value, whether it will be in a register, and its home.
    fn choose_places(&self, edges: &[Edge]) -> Vec<(bool, Home)> {
        let all_cold = edges.iter().all(|edge| edge.cold);
        let hot: Vec<&Edge> = edges.iter().filter(|edge| all_cold || !edge.cold).collect();
        let mut slots = Slots::beside(std::iter::empty());
        let mut homeless = Vec::new();
        let mut places = Vec::new();
        for (index, &value) in self.plan.liveness.live_in(self.block).iter().enumerate() {
            let found = || hot.iter().map(|edge| edge.locations[index]);
            let choice = self.suit_loop(value, self.choose(value, found));
            let mut homes = found().map(|location| location.home);
            let home = homes.find(|&home| {
                matches!(home, Home::Global(_)) || choice.in_memory && slots.claim(home)
            });
            if choice.in_memory && home.is_none() {
                homeless.push(index);
            }
            places.push((choice.in_register, home.unwrap_or_default()));
        }
        homeless.into_iter().for_each(|index| places[index].1 = slots.fresh());
        places
    }

    fn choose<I: Iterator<Item = Location>>(&self, value: Value, found: impl Fn() -> I) -> Choice {
        let first_home = found().next().unwrap_or_default().home;
        if found().all(|location| location.register.is_some()) {
            let agreed = found().all(|location| location.home == first_home);
            return Choice { in_register: true, in_memory: agreed && first_home != Home::None };
        }
        // Where paths differ, the one that made no call should pay only if it would soon anyway.
        let in_memory = found().all(|location| location.home != Home::None)
            || self.plan.outlives_later_call(value, self.block);
        Choice { in_register: !in_memory, in_memory }
    }

    /// Takes loads and stores out of the loop, if the block heads one.
    fn suit_loop(&self, value: Value, choice: Choice) -> Choice {
        let Some(body) = self.plan.loop_body(self.block) else { return choice };
        if !body.calls && self.plan.loop_uses(self.block, value) {
            return Choice { in_register: true, ..choice };
        }
        let may_move = body.allocates && self.function.values[value] == Ty::Ref;
        let in_memory = choice.in_memory || body.calls || may_move;
        Choice { in_register: !in_memory, in_memory }
    }

    /// All loads come before all stores, since values may be exchanging slots.
    fn conform(&mut self, edge: Edge, join: &Join, live: &[Value]) {
        self.switch_to(edge.block);
        let mut args = edge.args;
        let mut stores = Vec::new();
        for ((&value, location), demand) in live.iter().zip(edge.locations).zip(&join.demands) {
            let moves = matches!(demand.home, Home::Slot(_)) && demand.home != location.home;
            if demand.passed || moves {
                let register = self.fetch(value, location);
                args.extend(demand.passed.then_some(register));
                stores.extend(moves.then_some((register, demand.home)));
            }
        }
        stores.into_iter().for_each(|(register, home)| self.save(register, home));
        self.ins().jump(join.block, &block_args(&args));
    }
}
