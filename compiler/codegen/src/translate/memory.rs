//! Reading and writing objects, globals and tables.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::{F32, F64, I8, I64};
use cranelift_codegen::ir::{self as clif, InstBuilder, MemFlagsData};
use emlc_abi::{Header, NURSERY_WINDOW_BITS, WORD};
use emlc_ir::{Element, GlobalId, Operand, TableId, Ty};

use super::Translator;
use super::emit::{TRUSTED, machine_type};
use crate::layout::{record_bytes, width_log2};
use crate::symbols::Helper;

/// A register and a constant offset from it.
type Address = (clif::Value, usize);

impl Translator<'_> {
    pub(super) fn tag(&mut self, record: Operand) -> clif::Value {
        let record = self.read(record);
        self.ins().uload32(MemFlagsData::new().with_notrap(), record, Header::TAG_OFFSET as i32)
    }

    pub(super) fn field(&mut self, ty: Ty, record: Operand, index: u32) -> clif::Value {
        let record = self.read(record);
        self.load(machine_type(ty), record, record_bytes(index as usize))
    }

    pub(super) fn set_field(&mut self, record: Operand, index: u32, value: Operand) {
        let address = (self.read(record), record_bytes(index as usize));
        self.write_barrier(Some(record), address, value);
        self.store_operand(value, address);
    }

    pub(super) fn set_global(&mut self, global: GlobalId, value: Operand) {
        let address = (self.address(self.compiler.layout.globals[global]), 0);
        self.write_barrier(None, address, value);
        self.store_operand(value, address);
    }

    pub(super) fn store_operand(&mut self, value: Operand, (base, offset): Address) {
        let value = match value {
            Operand::Real(bits) => self.int(bits as i64),
            _ => self.read(value),
        };
        self.store(value, base, offset);
    }

    /// Comes before the store. Only a young value in an old object needs the runtime.
    fn write_barrier(&mut self, object: Option<Operand>, (base, offset): Address, value: Operand) {
        let is_fresh = |operand| self.allocator.is_fresh(operand);
        if value.is_constant()
            || self.function.type_of(value) != Ty::Ref
            || object.is_some_and(is_fresh)
        {
            return;
        }
        let mut tests = Vec::new();
        if !is_fresh(value) {
            tests.push((self.read(value), IntCC::Equal));
        }
        if let Some(object @ Operand::Value(_)) = object {
            tests.push((self.read(object), IntCC::NotEqual));
        }
        let done = self.new_inner_block();
        for (reference, condition) in tests {
            let pointer = self.ins().get_pinned_reg(I64);
            let difference = self.ins().bxor(pointer, reference);
            let window = self.ins().ushr_imm_u(difference, i64::from(NURSERY_WINDOW_BITS));
            let (needed, slow) =
                (self.ins().icmp_imm_u(condition, window, 0), self.new_block(true));
            self.branch(needed, slow, done);
            self.switch_to(slow);
        }
        let slot = self.offset(base, offset);
        self.call_helper(Helper::Remember, &[slot]);
        self.ins().jump(done, &[]);
        self.switch_to(done);
    }

    pub(super) fn length(&mut self, sequence: Operand) -> clif::Value {
        let sequence = self.read(sequence);
        let header = self.load(I64, sequence, 0);
        self.ins().ushr_imm_u(header, i64::from(Header::LENGTH_SHIFT))
    }

    /// Clears the bit by which the runtime's equality tells arrays from vectors.
    pub(super) fn freeze(&mut self, sequence: Operand) -> clif::Value {
        let sequence = self.read(sequence);
        let header = self.load(I64, sequence, 0);
        let header = self.ins().band_imm_s(header, !Header::MUTABLE as i64);
        self.store(header, sequence, 0);
        sequence
    }

    pub(super) fn get(
        &mut self,
        element: Element,
        sequence: Operand,
        index: Operand,
    ) -> clif::Value {
        let address = self.element_address(element, sequence, index);
        self.load_element(element, address)
    }

    pub(super) fn look_up(&mut self, table: TableId, index: Operand) -> clif::Value {
        let (place, element) = self.compiler.layout.tables[table];
        let start = (self.address(place), 0);
        let address = self.indexed(element, start, index);
        self.load_element(element, address)
    }

    fn load_element(&mut self, element: Element, (base, offset): Address) -> clif::Value {
        let near = offset as i32;
        match element {
            Element::I8 => self.ins().sload8(I64, TRUSTED, base, near),
            Element::U8 => self.ins().uload8(I64, TRUSTED, base, near),
            Element::I16 => self.ins().sload16(I64, TRUSTED, base, near),
            Element::U16 => self.ins().uload16(I64, TRUSTED, base, near),
            Element::I32 => self.ins().sload32(TRUSTED, base, near),
            Element::U32 => self.ins().uload32(TRUSTED, base, near),
            Element::F32 => {
                let single = self.load(F32, base, offset);
                self.ins().fpromote(F64, single)
            }
            Element::I64 | Element::F64 | Element::Ref => {
                self.load(machine_type(element.ty()), base, offset)
            }
        }
    }

    pub(super) fn set(
        &mut self,
        element: Element,
        sequence: Operand,
        index: Operand,
        value: Operand,
    ) {
        let (base, offset) = self.element_address(element, sequence, index);
        if 1 << width_log2(element) == WORD {
            self.write_barrier(Some(sequence), (base, offset), value);
            return self.store_operand(value, (base, offset));
        }
        let value = self.read(value);
        let narrow = match element {
            Element::F32 => self.ins().fdemote(F32, value),
            _ => {
                let ty = clif::Type::int((I8.bits() << width_log2(element)) as u16);
                self.ins().ireduce(ty.expect("a width of 1, 2 or 4 bytes"), value)
            }
        };
        self.store(narrow, base, offset);
    }

    pub(super) fn copy(&mut self, element: Element, operands: [Operand; 5]) {
        let [source, source_start, target, target_start, count] = operands;
        let [source, target] =
            [(source, source_start), (target, target_start)].map(|(sequence, start)| {
                let (base, offset) = self.element_address(element, sequence, start);
                self.offset(base, offset)
            });
        let count = self.read(count);
        let bytes = self.scaled(element, count);
        let helper =
            if element == Element::Ref { Helper::CopyReferences } else { Helper::CopyBytes };
        self.call_helper(helper, &[target, source, bytes]);
    }

    fn element_address(&mut self, element: Element, sequence: Operand, index: Operand) -> Address {
        let start = (self.read(sequence), WORD);
        self.indexed(element, start, index)
    }

    fn indexed(&mut self, element: Element, (base, offset): Address, index: Operand) -> Address {
        if let Operand::Int(index @ 0..0x100_0000) = index {
            return (base, offset + ((index as usize) << width_log2(element)));
        }
        let index = self.read(index);
        let bytes = self.scaled(element, index);
        (self.ins().iadd(base, bytes), offset)
    }

    /// The bytes that so many elements take.
    pub(super) fn scaled(&mut self, element: Element, count: clif::Value) -> clif::Value {
        match width_log2(element) {
            0 => count,
            shift => self.ins().ishl_imm_u(count, i64::from(shift)),
        }
    }
}
