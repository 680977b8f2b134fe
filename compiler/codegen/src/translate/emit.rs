//! Small helpers for building Cranelift's instructions.

use cranelift_codegen::cursor::{Cursor, FuncCursor};
use cranelift_codegen::ir::condcodes::{CondCode, IntCC};
use cranelift_codegen::ir::types::{F64, I64};
use cranelift_codegen::ir::{
    self as clif, AbiParam, BlockArg, ExtFuncData, ExternalName, GlobalValueData, InsertBuilder,
    InstBuilder, InstructionData, MemFlagsData, Opcode, Signature,
};
use cranelift_codegen::isa::CallConv;
use cranelift_module::FuncId as CodeId;
use emlc_ir::Ty;
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::Translator;
use crate::layout::Place;
use crate::notes::Note;
use crate::symbols;

pub type Values = SmallVec<[clif::Value; 8]>;
pub type Types = SmallVec<[Ty; 16]>;

/// Every access is to memory that exists, at its natural alignment.
pub const TRUSTED: MemFlagsData = MemFlagsData::trusted();

/// What the function has declared to Cranelift so far.
#[derive(Default)]
pub struct Imports {
    signatures: FxHashMap<(CallConv, Types, Types), clif::SigRef>,
    functions: FxHashMap<(CodeId, clif::SigRef), clif::FuncRef>,
    places: FxHashMap<Place, clif::GlobalValue>,
}

pub fn machine_type(ty: Ty) -> clif::Type {
    if ty == Ty::Real { F64 } else { I64 }
}

pub fn signature(
    call_conv: CallConv,
    params: impl Iterator<Item = Ty>,
    results: &[Ty],
) -> Signature {
    let param = |ty| AbiParam::new(machine_type(ty));
    let returns = results.iter().copied().map(param).collect();
    Signature { params: params.map(param).collect(), returns, call_conv }
}

pub fn block_args(values: &[clif::Value]) -> SmallVec<[BlockArg; 8]> {
    values.iter().copied().map(BlockArg::Value).collect()
}

impl<'a> Translator<'a> {
    pub(super) fn ins(&mut self) -> InsertBuilder<'_, &mut FuncCursor<'a>> {
        self.cursor.ins()
    }

    pub(super) fn int(&mut self, number: i64) -> clif::Value {
        self.ins().iconst(I64, number)
    }

    pub(super) fn load(&mut self, ty: clif::Type, base: clif::Value, offset: usize) -> clif::Value {
        self.ins().load(ty, TRUSTED, base, offset as i32)
    }

    pub(super) fn store(&mut self, value: clif::Value, base: clif::Value, offset: usize) {
        self.ins().store(TRUSTED, value, base, offset as i32);
    }

    pub(super) fn offset(&mut self, base: clif::Value, offset: usize) -> clif::Value {
        if offset == 0 { base } else { self.ins().iadd_imm_s(base, offset as i64) }
    }

    pub(super) fn note(&mut self, inst: clif::Inst, note: Note) {
        self.cursor.func.set_srcloc(inst, self.notes.add(note));
    }

    pub(super) fn new_block(&mut self, cold: bool) -> clif::Block {
        let block = self.cursor.func.dfg.make_block();
        self.cursor.func.layout.append_block(block);
        if cold {
            self.cursor.func.layout.set_cold(block);
        }
        block
    }

    /// A block as cold as the one being translated.
    pub(super) fn new_inner_block(&mut self) -> clif::Block {
        self.new_block(self.plan.cold[self.block])
    }

    pub(super) fn add_param(&mut self, block: clif::Block, ty: Ty) -> clif::Value {
        self.cursor.func.dfg.append_block_param(block, machine_type(ty))
    }

    pub(super) fn switch_to(&mut self, block: clif::Block) {
        self.cursor.goto_bottom(block);
    }

    /// Cranelift lays out `no` straight after the branch.
    pub(super) fn branch(
        &mut self,
        test: clif::Value,
        yes: clif::Block,
        no: clif::Block,
    ) -> clif::Inst {
        self.ins().brif(test, yes, &[], no, &[])
    }

    /// Leaves for `target` if the test holds, and goes on in a new block.
    pub(super) fn leave_if(&mut self, test: clif::Value, target: clif::Block) {
        let rest = self.new_inner_block();
        self.branch(test, target, rest);
        self.switch_to(rest);
    }

    pub(super) fn definition(&self, value: clif::Value) -> Option<InstructionData> {
        let dfg = &self.cursor.func.dfg;
        dfg.value_def(value).inst().map(|inst| dfg.insts[inst])
    }

    /// The comparison behind a truth value, which Cranelift can fuse with its use.
    pub(super) fn truth(&self, value: clif::Value) -> clif::Value {
        match self.definition(value) {
            Some(InstructionData::Unary { opcode: Opcode::Uextend, arg }) => arg,
            _ => value,
        }
    }

    /// The opposite test, if it costs no more.
    pub(super) fn opposite(&mut self, test: clif::Value) -> Option<clif::Value> {
        match self.definition(test) {
            Some(InstructionData::IntCompare { cond, args: [left, right], .. }) => {
                Some(self.ins().icmp(cond.complement(), left, right))
            }
            _ if self.cursor.func.dfg.value_type(test) == I64 => {
                Some(self.ins().icmp_imm_s(IntCC::Equal, test, 0))
            }
            _ => None,
        }
    }

    pub(super) fn signature(
        &mut self,
        conv: CallConv,
        params: Types,
        results: Types,
    ) -> clif::SigRef {
        let entry = self.imports.signatures.entry((conv, params, results));
        *entry.or_insert_with_key(|(_, params, results)| {
            self.cursor.func.import_signature(signature(conv, params.iter().copied(), results))
        })
    }

    pub(super) fn callee(&mut self, code: CodeId, signature: clif::SigRef) -> clif::FuncRef {
        let function = &mut self.cursor.func;
        *self.imports.functions.entry((code, signature)).or_insert_with(|| {
            let name = function.declare_imported_user_function(symbols::code_name(code));
            let name = ExternalName::user(name);
            function.import_function(ExtFuncData {
                name,
                signature,
                colocated: true,
                patchable: false,
            })
        })
    }

    pub(super) fn address(&mut self, place: Place) -> clif::Value {
        let function = &mut self.cursor.func;
        let symbol = *self.imports.places.entry(place).or_insert_with(|| {
            let name = function.declare_imported_user_function(symbols::data_name(place.area));
            let (name, offset) = (ExternalName::user(name), (place.offset as i64).into());
            function.create_global_value(GlobalValueData::Symbol {
                name,
                offset,
                colocated: true,
                tls: false,
            })
        });
        self.ins().symbol_value(I64, symbol)
    }
}
