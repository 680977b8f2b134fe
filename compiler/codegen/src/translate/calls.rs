//! Calls: of the program's functions, of imports, and of the runtime's helpers.

use cranelift_codegen::ir::{
    self as clif, BlockArg, BlockCall, ExceptionTableData, ExceptionTableItem, InstBuilder,
};
use cranelift_codegen::isa::CallConv;
use emlc_ir::{Block, Call, Callee, FuncId, ImportId, Operand, Ty, Value};
use smallvec::smallvec;

use super::emit::{Types, Values};
use super::locations::Home;
use super::{Translator, site_number};
use crate::symbols::Helper;

enum Target {
    Direct(clif::FuncRef),
    Indirect(clif::Value),
}

/// A call whose operands are in registers.
struct Prepared {
    target: Target,
    signature: clif::SigRef,
    args: Values,
}

impl Translator<'_> {
    pub(super) fn call(&mut self, call: &Call, next: Block) {
        let Prepared { target, signature, args } = self.prepare(call, self.param_types(next));
        let homes = self.save_for_call();
        let inst = match target {
            Target::Direct(callee) => self.ins().call(callee, &args),
            Target::Indirect(code) => self.ins().call_indirect(signature, code, &args),
        };
        self.describe(inst, call, &homes);
        self.continue_at(next, self.cursor.func.dfg.inst_results(inst).into());
    }

    /// The handler costs nothing here: the runtime finds it by the return address.
    pub(super) fn try_call(&mut self, call: &Call, next: Block, handler: Block) {
        let results = self.param_types(next);
        let returns: Vec<_> = (0..results.len() as u32).map(BlockArg::TryCallRet).collect();
        let Prepared { target, signature, args } = self.prepare(call, results);
        let homes = self.save_for_call();
        let (returned, raised) = (self.new_inner_block(), self.new_block(true));
        let dfg = &mut self.cursor.func.dfg;
        let on_return = BlockCall::new(returned, returns, &mut dfg.value_lists);
        let on_raise = BlockCall::new(raised, [BlockArg::TryCallExn(0)], &mut dfg.value_lists);
        let handlers = [ExceptionTableItem::Default(on_raise)];
        let table =
            dfg.exception_tables.push(ExceptionTableData::new(signature, on_return, handlers));
        let inst = match target {
            Target::Direct(callee) => self.ins().try_call(callee, &args, table),
            Target::Indirect(code) => self.ins().try_call_indirect(code, &args, table),
        };
        self.describe(inst, call, &homes);
        for (block, target) in [(returned, next), (raised, handler)] {
            let args =
                self.param_types(target).iter().map(|&ty| self.add_param(block, ty)).collect();
            self.switch_to(block);
            self.continue_at(target, args);
        }
    }

    pub(super) fn tail_call(&mut self, call: &Call) {
        let results = self.function.results[..].into();
        let Prepared { target, signature, args } = self.prepare(call, results);
        match target {
            Target::Direct(callee) => self.ins().return_call(callee, &args),
            Target::Indirect(code) => self.ins().return_call_indirect(signature, code, &args),
        };
    }

    fn param_types(&self, block: Block) -> Types {
        self.function.blocks[block]
            .params
            .iter()
            .map(|&param| self.function.values[param])
            .collect()
    }

    fn prepare(&mut self, call: &Call, results: Types) -> Prepared {
        let (target, signature) = match call.callee {
            Callee::Direct(id) => {
                let (callee, signature) = self.direct_callee(id);
                (Target::Direct(callee), signature)
            }
            Callee::Indirect(code) => {
                let params = call.args.iter().map(|&arg| self.function.type_of(arg)).collect();
                (Target::Indirect(self.read(code)), self.signature(CallConv::Tail, params, results))
            }
        };
        Prepared { target, signature, args: self.read_all(&call.args) }
    }

    fn describe(&mut self, inst: clif::Inst, call: &Call, homes: &[(Value, Home)]) {
        self.note_call(inst, site_number(call.site), homes);
        self.allocator.headroom = 0;
    }

    pub(super) fn direct_callee(&mut self, id: FuncId) -> (clif::FuncRef, clif::SigRef) {
        let callee = &self.compiler.module.functions[id];
        let (params, results) = (callee.param_types().collect(), callee.results[..].into());
        let signature = self.signature(CallConv::Tail, params, results);
        (self.callee(self.compiler.symbols.functions[id], signature), signature)
    }

    /// An import cannot collect, so references may stay in registers.
    pub(super) fn call_import(&mut self, id: ImportId, args: &[Operand]) -> Option<clif::Value> {
        let import = &self.compiler.module.imports[id];
        let (params, results) = (import.params[..].into(), import.result.into_iter().collect());
        let signature = self.signature(CallConv::SystemV, params, results);
        let callee = self.callee(self.compiler.symbols.imports[id], signature);
        let args = self.read_all(args);
        let inst = self.ins().call(callee, &args);
        self.cursor.func.dfg.inst_results(inst).first().copied()
    }

    pub(super) fn call_helper(&mut self, helper: Helper, args: &[clif::Value]) -> clif::Inst {
        let convention = match helper {
            Helper::Collect | Helper::Allocate | Helper::Remember => CallConv::PreserveAll,
            Helper::Throw | Helper::CopyReferences | Helper::CopyBytes => CallConv::SystemV,
        };
        let signature = self.signature(convention, smallvec![Ty::Int; args.len()], Types::new());
        let callee = self.callee(helper.id(), signature);
        self.ins().call(callee, args)
    }
}
