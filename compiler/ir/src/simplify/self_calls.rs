//! Turns a function's tail calls of itself into a loop.

use crate::{Exit, FuncId, Function};

pub fn run(id: FuncId, function: &mut Function) -> bool {
    let header = function.entry;
    let mut found = false;
    for block in function.blocks.values_mut() {
        if let Exit::TailCall(call) = &mut block.exit
            && call.target() == Some(id)
        {
            block.exit = Exit::Jump(header, std::mem::take(&mut call.args));
            found = true;
        }
    }
    if found {
        let entry = function.add_block_like(header);
        function.blocks[entry].exit = Exit::Jump(header, function.param_operands(entry));
        function.entry = entry;
    }
    found
}
