//! Allocation, by bumping the pinned register.
//!
//! The nursery has room beyond its limit, so one check that it is not full covers all that is
//! allocated up to the next call or loop, within that room.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{I32, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder};
use cranelift_entity::EntityRef;
use emlc_abi::{Header, WORD};
use emlc_ir::{Element, Op, Operand, ShapeId, Ty, Value};
use rustc_hash::FxHashSet;

use super::Translator;
use super::emit::{Values, block_args};
use crate::layout::{self, MIN_OVERRUN, Place, record_bytes};
use crate::symbols::{Area, Helper};

/// Sequences with more bytes of elements are allocated by the runtime.
const MAX_INLINE_SEQUENCE: usize = MIN_OVERRUN / 2;

#[derive(Default)]
pub struct Allocator {
    /// The bytes that may still be allocated without a check.
    pub headroom: usize,
    /// The pinned register's value, and the bytes beyond it that it has yet to be moved over.
    pending: Option<(clif::Value, usize)>,
    /// The position of the block's last `New`.
    last_record: usize,
    /// Records that no collection can have moved out of the nursery.
    fresh: FxHashSet<Value>,
}

impl Allocator {
    pub fn is_fresh(&self, operand: Operand) -> bool {
        operand.as_value().is_some_and(|value| self.fresh.contains(&value))
    }
}

impl Translator<'_> {
    /// Checks the nursery at the start of the block, where the fewest references are in registers.
    pub(super) fn prepare_allocations(&mut self) {
        self.allocator.fresh.clear();
        let insts = &self.function.blocks[self.block].insts;
        let last_record = insts.iter().rposition(|inst| matches!(inst.op, Op::New(..)));
        self.allocator.last_record = last_record.unwrap_or(0);
        let sizes = insts.iter().map_while(|inst| match &inst.op {
            Op::New(_, fields) => Some(record_bytes(fields.len())),
            Op::NewSequence(..) => None,
            _ => Some(0),
        });
        self.ensure_room(sizes.sum::<usize>().min(self.compiler.layout.overrun));
    }

    fn ensure_room(&mut self, bytes: usize) {
        if bytes <= self.allocator.headroom {
            return;
        }
        self.publish_pointer();
        let pointer = self.ins().get_pinned_reg(I64);
        let is_full = self.is_full(pointer);
        let (slow, done) = (self.new_block(true), self.new_inner_block());
        let references = self.references_in_registers();
        let registers = references.iter().map(|&value| self.read(Operand::Value(value)));
        let args = block_args(&registers.collect::<Values>());
        self.ins().brif(is_full, slow, &[], done, &args);
        self.switch_to(slow);
        let moved = self.safepoint(Helper::Collect, &[]);
        self.ins().jump(done, &block_args(&moved));
        self.resume(done, &references);
        self.allocator.headroom = self.compiler.layout.overrun;
    }

    fn is_full(&mut self, pointer: clif::Value) -> clif::Value {
        let low_half = self.ins().ireduce(I32, pointer);
        self.ins().icmp_imm_s(IntCC::SignedLessThan, low_half, 0)
    }

    fn references_in_registers(&mut self) -> Vec<Value> {
        self.forget_dead();
        let held = |&value: &Value| {
            self.function.values[value] == Ty::Ref && self.location(value).register.is_some()
        };
        self.present.iter().copied().filter(held).collect()
    }

    /// Calls a helper that may collect, and reloads `references_in_registers`. What it stores is
    /// forgotten afterwards, since the fast path has not stored it.
    fn safepoint(&mut self, helper: Helper, args: &[clif::Value]) -> Values {
        let mut homes = self.save_present(|ty| ty == Ty::Ref);
        let call = self.call_helper(helper, args);
        self.note_call(call, 0, &homes);
        homes.retain(|&(value, _)| self.location(value).register.is_some());
        homes.into_iter().map(|(value, home)| self.reload(value, home)).collect()
    }

    /// Goes on where the slow path rejoins the fast one, with the references as parameters.
    fn resume(&mut self, block: clif::Block, references: &[Value]) {
        for value in references {
            self.locations[value.index()].register = Some(self.add_param(block, Ty::Ref));
        }
        self.switch_to(block);
        self.allocator.fresh.clear();
    }

    fn publish_pointer(&mut self) {
        if let Some((base, bytes)) = self.allocator.pending.take() {
            let pointer = self.offset(base, bytes);
            self.ins().set_pinned_reg(pointer);
        }
    }

    pub(super) fn new_record(
        &mut self,
        shape: ShapeId,
        fields: &[Operand],
        result: Option<Value>,
    ) -> clif::Value {
        let size = record_bytes(fields.len());
        self.ensure_room(size);
        self.allocator.headroom -= size;
        let pending = self.allocator.pending;
        let (base, start) = pending.unwrap_or_else(|| (self.ins().get_pinned_reg(I64), 0));
        let header = self.int(self.compiler.layout.headers[shape].0 as i64);
        self.store(header, base, start);
        for (index, &field) in fields.iter().enumerate() {
            self.store_operand(field, (base, start + record_bytes(index)));
        }
        self.allocator.pending = Some((base, start + size));
        if self.position == self.allocator.last_record {
            self.publish_pointer();
        }
        self.allocator.fresh.extend(result);
        self.offset(base, start)
    }

    pub(super) fn new_sequence(&mut self, element: Element, length: Operand) -> clif::Value {
        self.publish_pointer();
        let length = self.read(length);
        let empty = layout::sequence_header(element, 0).with_mutable(true);
        let header = self.ins().ishl_imm_u(length, i64::from(Header::LENGTH_SHIFT));
        let header = self.ins().iadd_imm_s(header, empty.0 as i64);
        let (slow, done) = (self.new_block(true), self.new_inner_block());
        let references = self.references_in_registers();

        let max_length = (MAX_INLINE_SEQUENCE >> layout::width_log2(element)) as i64;
        let is_long = self.ins().icmp_imm_u(IntCC::UnsignedGreaterThan, length, max_length);
        self.leave_if(is_long, slow);
        let sequence = self.ins().get_pinned_reg(I64);
        let is_full = self.is_full(sequence);
        self.leave_if(is_full, slow);
        self.store(header, sequence, 0);
        self.bump_over_elements(element, sequence, length);
        let mut args: Values =
            references.iter().map(|&value| self.read(Operand::Value(value))).collect();
        args.push(sequence);
        self.ins().jump(done, &block_args(&args));

        self.switch_to(slow);
        let mut args = self.safepoint(Helper::Allocate, &[header]);
        let result = self.address(Place::start(Area::Allocated));
        args.push(self.load(I64, result, 0));
        self.ins().jump(done, &block_args(&args));

        self.resume(done, &references);
        self.allocator.headroom = self.compiler.layout.overrun - MAX_INLINE_SEQUENCE - WORD;
        self.add_param(done, Ty::Ref)
    }

    fn bump_over_elements(&mut self, element: Element, sequence: clif::Value, length: clif::Value) {
        let mut bytes = self.scaled(element, length);
        if 1 << layout::width_log2(element) < WORD {
            let padded = self.offset(bytes, WORD - 1);
            bytes = self.ins().band_imm_s(padded, -(WORD as i64));
        }
        let last = self.ins().iadd(sequence, bytes);
        let end = self.offset(last, WORD);
        self.ins().set_pinned_reg(end);
        if element == Element::Ref {
            self.clear(sequence, last);
        }
    }

    /// Zeroes the words after `header` up to `last`. If there are none it zeroes one free word.
    fn clear(&mut self, header: clif::Value, last: clif::Value) {
        let (body, done) = (self.new_inner_block(), self.new_inner_block());
        self.ins().jump(body, &block_args(&[header]));
        self.switch_to(body);
        let (previous, zero) = (self.add_param(body, Ty::Int), self.int(0));
        self.store(zero, previous, WORD);
        let cleared = self.offset(previous, WORD);
        let more = self.ins().icmp(IntCC::UnsignedLessThan, cleared, last);
        self.ins().brif(more, body, &block_args(&[cleared]), done, &[]);
        self.switch_to(done);
    }
}
