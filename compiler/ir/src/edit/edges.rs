//! Splitting edges, since only a jump can pass arguments.

use rustc_hash::FxHashMap;

use crate::{Block, Exit, Function};

/// Makes every edge into the chosen blocks a jump. Gives each new block with its predecessor.
pub fn split_edges_into(
    function: &mut Function,
    sources: &[Block],
    chosen: impl Fn(Block) -> bool,
) -> Vec<(Block, Block)> {
    let mut added = Vec::new();
    let mut bridges = FxHashMap::default();
    for &source in sources {
        if matches!(function.blocks[source].exit, Exit::Jump(..)) {
            continue;
        }
        let mut exit = std::mem::take(&mut function.blocks[source].exit);
        exit.for_each_successor_mut(|target| {
            if chosen(*target) {
                *target = *bridges.entry((source, *target)).or_insert_with(|| {
                    let bridge = function.add_block_like(*target);
                    function.blocks[bridge].exit =
                        Exit::Jump(*target, function.param_operands(bridge));
                    added.push((bridge, source));
                    bridge
                });
            }
        });
        function.blocks[source].exit = exit;
    }
    added
}
