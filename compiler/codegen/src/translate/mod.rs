//! One function, from our SSA to Cranelift's.
//!
//! Blocks are translated once each, in reverse postorder. Translation decides where every value
//! is (`locations`), so that the collector can find and move references, and so that nothing is
//! in a register during a call. Cranelift then has no callee-saved register to preserve, and a
//! path that makes no call touches no stack slot.

mod allocate;
mod arithmetic;
mod calls;
mod control;
mod divide;
mod edges;
mod emit;
mod locations;
mod memory;
mod plan;
mod switch;

use cranelift_codegen::cursor::FuncCursor;
use cranelift_codegen::ir::{self as clif, InstBuilder, SourceLoc, StackSlotData, StackSlotKind};
use cranelift_codegen::isa::CallConv;
use cranelift_entity::{EntityRef, SecondaryMap};
use emlc_abi::WORD;
use emlc_ir::{Block, FuncId, Function, Op, SiteId, Value};

use self::allocate::Allocator;
use self::arithmetic::CheckedOperations;
use self::edges::Entrance;
use self::emit::Imports;
use self::locations::{Home, Location};
use self::plan::Plan;
use crate::compile::Compiler;
use crate::layout::Place;
use crate::notes::Notes;
use crate::symbols::{self, Area};

/// The runtime's number for a site. Zero is none.
fn site_number(site: Option<SiteId>) -> u32 {
    site.map_or(0, |site| site.as_u32() + 1)
}

struct Translator<'a> {
    compiler: &'a Compiler<'a>,
    function: &'a Function,
    plan: &'a Plan,
    cursor: FuncCursor<'a>,
    imports: Imports,
    entrances: SecondaryMap<Block, Entrance>,
    notes: Notes,
    slot_count: u32,

    /// The block being translated, and the index of the instruction.
    block: Block,
    position: usize,
    /// The values that the block has met, less some that are dead.
    present: Vec<Value>,
    /// For the values in `present`: the position of the last use, or `LIVE_OUT`.
    last_uses: Vec<usize>,
    locations: Vec<Location>,
    allocator: Allocator,
    checked: CheckedOperations,
}

pub fn function(compiler: &Compiler, id: FuncId, output: &mut clif::Function) -> Notes {
    let function = &compiler.module.functions[id];
    let plan = Plan::new(function);
    output.name = clif::UserFuncName::User(symbols::code_name(compiler.symbols.functions[id]));
    output.signature = emit::signature(CallConv::Tail, function.param_types(), &function.results);
    // Locations are kept relative to this, and one just below it would read as none.
    output.params.ensure_base_srcloc(SourceLoc::new(0));
    let slot = StackSlotData::new(StackSlotKind::ExplicitSlot, 0, WORD.ilog2() as u8);
    let mut translator = Translator {
        compiler,
        function,
        plan: &plan,
        notes: Notes::new(output.create_sized_stack_slot(slot)),
        cursor: FuncCursor::new(output),
        imports: Imports::default(),
        entrances: SecondaryMap::with_capacity(function.blocks.len()),
        slot_count: 0,
        block: function.entry,
        position: 0,
        present: Vec::new(),
        last_uses: vec![0; function.values.len()],
        locations: vec![Location::default(); function.values.len()],
        allocator: Allocator::default(),
        checked: CheckedOperations::default(),
    };
    translator.open_function();
    plan.cfg.order().iter().for_each(|&block| translator.translate_block(block));
    let Translator { notes, slot_count, .. } = translator;
    output.sized_stack_slots[notes.frame].size = slot_count * WORD as u32;
    notes
}

impl Translator<'_> {
    fn translate_block(&mut self, block: Block) {
        let data = &self.function.blocks[block];
        (self.block, self.position) = (block, 0);
        self.enter_block();
        self.find_last_uses();
        self.prepare_allocations();
        self.find_overflow_tests();
        for inst in &data.insts {
            let location = self.translate_op(&inst.op, inst.result);
            if let Some(result) = inst.result {
                self.locations[result.index()] = location;
                self.present.push(result);
            }
            self.position += 1;
        }
        self.translate_exit(&data.exit);
    }

    /// Gives where the result is, if there is one.
    fn translate_op(&mut self, op: &Op, result: Option<Value>) -> Location {
        let ty = || self.function.values[result.expect("the operation gives a value")];
        let register = match *op {
            Op::Unary(operation, operand) => self.unary(operation, operand),
            Op::Binary(operation, left, right) => self.binary(operation, left, right),
            Op::Select(test, yes, no) => {
                let [test, yes, no] = [test, yes, no].map(|operand| self.read(operand));
                let test = self.truth(test);
                self.ins().select(test, yes, no)
            }
            Op::New(shape, ref fields) => self.new_record(shape, fields, result),
            Op::NewSequence(element, length) => self.new_sequence(element, length),
            Op::Tag(record) => self.tag(record),
            Op::Field(record, index, _) | Op::Load(record, index) => {
                self.field(ty(), record, index)
            }
            // Fields lie where the elements of a sequence of words do.
            Op::FieldAt(record, index, _) => self.get(emlc_ir::Element::word(ty()), record, index),
            Op::Length(sequence) => self.length(sequence),
            Op::Get { element, sequence, index, .. } => self.get(element, sequence, index),
            Op::Freeze(sequence) => self.freeze(sequence),
            Op::Lookup(table, index) => self.look_up(table, index),
            Op::GetGlobal(global) => {
                return Location { register: None, home: Home::Global(global) };
            }
            Op::CallImport(import, ref args) => {
                return Location { register: self.call_import(import, args), home: Home::None };
            }
            _ => {
                self.translate_effect(op);
                return Location::default();
            }
        };
        Location::in_register(register)
    }

    fn translate_effect(&mut self, op: &Op) {
        match *op {
            Op::Store { record, index, value } => self.set_field(record, index, value),
            Op::Set { element, sequence, index, value } => {
                self.set(element, sequence, index, value)
            }
            Op::Copy(element, ref operands) => self.copy(element, **operands),
            Op::SetGlobal(global, value) => self.set_global(global, value),
            Op::MarkRaise(site) => {
                let number = self.ins().iconst(clif::types::I32, i64::from(site_number(site)));
                let address = self.address(Place::start(Area::RaiseSite));
                self.store(number, address, 0);
            }
            _ => unreachable!("{op:?} gives a value"),
        }
    }
}
