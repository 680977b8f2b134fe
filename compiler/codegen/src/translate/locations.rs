//! Where each live value is: in a register, in memory, or both.
//!
//! A value is stored when it first outlives a call, and loaded when it is next used. Its slot
//! stays good for as long as it lives, because the collector updates the slots of references.

use cranelift_codegen::ir::immediates::Ieee64;
use cranelift_codegen::ir::types::I64;
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_entity::EntityRef;
use emlc_abi::WORD;
use emlc_ir::{GlobalId, Operand, Ty, Value};
use smallvec::SmallVec;

use super::Translator;
use super::emit::{Values, machine_type};
use crate::notes::{Note, SlotSet};

const LIVE_OUT: usize = usize::MAX;

#[derive(Clone, Copy, Default)]
pub struct Location {
    /// A Cranelift value. Its register allocator may still spill it between calls.
    pub register: Option<clif::Value>,
    pub home: Home,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Home {
    #[default]
    None,
    Slot(u32),
    /// A global never changes once it has been read, so it needs no slot.
    Global(GlobalId),
}

impl Location {
    pub fn in_register(register: clif::Value) -> Location {
        Location { register: Some(register), home: Home::None }
    }
}

/// Hands out the lowest stack slots that are free.
pub struct Slots {
    taken: SmallVec<[bool; 32]>,
    next: usize,
}

impl Slots {
    pub fn beside(homes: impl Iterator<Item = Home>) -> Slots {
        let mut slots = Slots { taken: SmallVec::new(), next: 0 };
        for home in homes {
            slots.claim(home);
        }
        slots
    }

    /// Takes the home, if it is a free slot.
    pub fn claim(&mut self, home: Home) -> bool {
        let Home::Slot(slot) = home else { return false };
        if self.taken.len() <= slot as usize {
            self.taken.resize(slot as usize + 1, false);
        }
        !std::mem::replace(&mut self.taken[slot as usize], true)
    }

    pub fn fresh(&mut self) -> Home {
        while !self.claim(Home::Slot(self.next as u32)) {
            self.next += 1;
        }
        Home::Slot(self.next as u32)
    }
}

impl Translator<'_> {
    pub(super) fn find_last_uses(&mut self) {
        let data = &self.function.blocks[self.block];
        let last_uses = &mut self.last_uses;
        self.present.iter().for_each(|value| last_uses[value.index()] = 0);
        let mut note = |operand: Operand, position| {
            operand.as_value().into_iter().for_each(|value| last_uses[value.index()] = position);
        };
        for (position, inst) in (1..).zip(&data.insts) {
            inst.op.for_each_operand(|operand| note(operand, position));
        }
        data.exit.for_each_operand(|operand| note(operand, data.insts.len() + 1));
        data.exit.for_each_successor(|target| {
            let live = self.plan.liveness.live_in(target);
            live.iter().for_each(|value| last_uses[value.index()] = LIVE_OUT);
        });
    }

    pub(super) fn is_live_out(&self, value: Value) -> bool {
        self.last_uses[value.index()] == LIVE_OUT
    }

    /// Leaves in `present` what the current instruction or a later one needs.
    pub(super) fn forget_dead(&mut self) {
        self.present.retain(|value| self.last_uses[value.index()] > self.position);
    }

    pub(super) fn location(&self, value: Value) -> Location {
        self.locations[value.index()]
    }

    /// Constants are made afresh for each use, so that they never hold a register for long.
    pub(super) fn read(&mut self, operand: Operand) -> clif::Value {
        match operand {
            Operand::Value(value) => {
                let register = self.fetch(value, self.location(value));
                self.locations[value.index()].register = Some(register);
                register
            }
            Operand::Int(number) => self.int(number),
            Operand::Immediate(number) => self.int(number.into()),
            Operand::Real(bits) => self.ins().f64const(Ieee64::with_bits(bits)),
            Operand::Static(id) => self.address(self.compiler.layout.statics[id]),
            Operand::Code(id) => {
                let (callee, _) = self.direct_callee(id);
                self.ins().func_addr(I64, callee)
            }
        }
    }

    pub(super) fn read_all(&mut self, operands: &[Operand]) -> Values {
        operands.iter().map(|&operand| self.read(operand)).collect()
    }

    pub(super) fn fetch(&mut self, value: Value, location: Location) -> clif::Value {
        location.register.unwrap_or_else(|| self.reload(value, location.home))
    }

    pub(super) fn reload(&mut self, value: Value, home: Home) -> clif::Value {
        let (ty, frame) = (machine_type(self.function.values[value]), self.notes.frame);
        match home {
            Home::Slot(slot) => self.ins().stack_load(I64, ty, frame, slot as i32 * WORD as i32),
            Home::Global(global) => {
                let address = self.address(self.compiler.layout.globals[global]);
                self.load(ty, address, 0)
            }
            Home::None => unreachable!("{value} is nowhere in {}", self.function.name),
        }
    }

    pub(super) fn save(&mut self, register: clif::Value, home: Home) {
        let Home::Slot(slot) = home else { unreachable!("values are saved only in slots") };
        self.slot_count = self.slot_count.max(slot + 1);
        let frame = self.notes.frame;
        self.ins().stack_store(I64, register, frame, slot as i32 * WORD as i32);
    }

    /// Stores those of the present values that `wanted` accepts and that have no home, and gives
    /// the home of each that it accepts.
    pub(super) fn save_present(&mut self, wanted: impl Fn(Ty) -> bool) -> Vec<(Value, Home)> {
        let mut slots = Slots::beside(self.present.iter().map(|&value| self.location(value).home));
        let values = self.present.iter().filter(|&&value| wanted(self.function.values[value]));
        let mut homes: Vec<_> = values.map(|&value| (value, self.location(value).home)).collect();
        for (value, home) in homes.iter_mut().filter(|(_, home)| *home == Home::None) {
            *home = slots.fresh();
            let register = self.fetch(*value, self.location(*value));
            self.save(register, *home);
        }
        homes
    }

    /// Stores what outlives the block's call. Afterwards nothing is in a register, so the call's
    /// operands must have been read.
    pub(super) fn save_for_call(&mut self) -> Vec<(Value, Home)> {
        self.position += 1;
        self.forget_dead();
        let homes = self.save_present(|_| true);
        for &(value, home) in &homes {
            self.locations[value.index()] = Location { register: None, home };
        }
        homes
    }

    /// Records a call's site, and where the references are during it.
    pub(super) fn note_call(&mut self, call: clif::Inst, site: u32, homes: &[(Value, Home)]) {
        let mut roots = SlotSet::new();
        for &(value, home) in homes {
            if let (Ty::Ref, Home::Slot(slot)) = (self.function.values[value], home) {
                let word = (slot / u32::BITS) as usize;
                roots.resize(roots.len().max(word + 1), 0);
                roots[word] |= 1 << (slot % u32::BITS);
            }
        }
        if site != 0 || !roots.is_empty() {
            self.note(call, Note::Call { site, roots });
        }
    }
}
