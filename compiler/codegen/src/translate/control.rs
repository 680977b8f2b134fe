//! How blocks end.

use cranelift_codegen::ir::{InstBuilder, TrapCode};
use emlc_ir::{Block, Exit, Operand};

use super::Translator;
use crate::notes::Note;
use crate::symbols::Helper;

const UNREACHABLE: TrapCode = TrapCode::unwrap_user(1);

impl Translator<'_> {
    pub(super) fn translate_exit(&mut self, exit: &Exit) {
        match *exit {
            Exit::Jump(target, ref args) => {
                let args = self.read_all(args);
                self.continue_at(target, args);
            }
            Exit::Branch(test, yes, no) => self.conditional(test, yes, no),
            Exit::Switch { on, ref cases, default } => self.switch(on, cases, default),
            Exit::Call { ref call, next, handler: None } => self.call(call, next),
            Exit::Call { ref call, next, handler: Some(handler) } => {
                self.try_call(call, next, handler)
            }
            Exit::TailCall(ref call) => self.tail_call(call),
            Exit::Return(ref results) => {
                let results = self.read_all(results);
                self.ins().return_(&results);
            }
            Exit::Raise(exception) => {
                let exception = self.read(exception);
                self.call_helper(Helper::Throw, &[exception]);
                self.unreachable();
            }
            Exit::Unreachable => self.unreachable(),
        }
    }

    /// Cranelift takes a block that ends in a trap to be cold, so the trap gets one of its own.
    pub(super) fn unreachable(&mut self) {
        if !self.plan.cold[self.block] {
            let block = self.new_block(true);
            self.ins().jump(block, &[]);
            self.switch_to(block);
        }
        self.ins().trap(UNREACHABLE);
    }

    fn conditional(&mut self, operand: Operand, yes: Block, no: Block) {
        let test = self.read(operand);
        let test = self.truth(test);
        let fuses = self.ends_with_overflow_test(operand);
        let heat = |block| (!self.plan.cold[block], self.plan.loop_depth(block));
        let opposite = if heat(yes) >= heat(no) { self.opposite(test) } else { None };
        let (yes, no) = (self.edge_to(yes), self.edge_to(no));
        let branch = match opposite {
            Some(opposite) => self.branch(opposite, no, yes),
            None => self.branch(test, yes, no),
        };
        if fuses {
            self.note(branch, Note::OverflowBranch);
        }
    }
}
