//! Switches, as jump tables where the cases are dense and as searches elsewhere.

use cranelift_codegen::ir::condcodes::IntCC;
use cranelift_codegen::ir::types::I32;
use cranelift_codegen::ir::{self as clif, BlockCall, InstBuilder, JumpTableData};
use emlc_ir::{Block, Operand};
use rustc_hash::FxHashMap;

use super::Translator;
use crate::notes::Note;

/// With fewer runs than this, comparisons beat an indirect jump.
const MIN_TABLE_RUNS: usize = 4;
const MAX_TABLE_ENTRIES_PER_RUN: u64 = 12;

/// Neighbouring numbers with one target.
#[derive(Clone, Copy)]
struct Run {
    low: i64,
    high: i64,
    target: clif::Block,
}

impl Translator<'_> {
    pub(super) fn switch(&mut self, on: Operand, cases: &[(i64, Block)], default: Option<Block>) {
        let on = self.read(on);
        let mut edges = FxHashMap::default();
        let mut edge = |target| *edges.entry(target).or_insert_with(|| self.edge_to(target));
        let mut runs: Vec<Run> = Vec::new();
        for &(number, target) in cases {
            let target = edge(target);
            match runs.last_mut() {
                // With no default, the numbers between two cases cannot occur.
                Some(run)
                    if run.target == target && (default.is_none() || run.high + 1 == number) =>
                {
                    run.high = number;
                }
                _ => runs.push(Run { low: number, high: number, target }),
            }
        }
        let default = default.map(edge);
        self.search(on, &runs, default);
    }

    fn search(&mut self, on: clif::Value, runs: &[Run], default: Option<clif::Block>) {
        if runs.len() < MIN_TABLE_RUNS {
            return self.compare_in_turn(on, runs, default);
        }
        let span = runs[runs.len() - 1].high.abs_diff(runs[0].low);
        if span / MAX_TABLE_ENTRIES_PER_RUN < runs.len() as u64 {
            return self.jump_table(on, runs, default);
        }
        let (lower, upper) = runs.split_at(runs.len() / 2);
        let upper_block = self.new_inner_block();
        let is_upper = self.ins().icmp_imm_s(IntCC::SignedGreaterThanOrEqual, on, upper[0].low);
        self.leave_if(is_upper, upper_block);
        self.search(on, lower, default);
        self.switch_to(upper_block);
        self.search(on, upper, default);
    }

    fn compare_in_turn(&mut self, on: clif::Value, runs: &[Run], default: Option<clif::Block>) {
        let (last, tested) = match (default, runs.split_last()) {
            (Some(default), _) => (default, runs),
            (None, Some((last, others))) => (last.target, others),
            (None, None) => return self.unreachable(),
        };
        if tested.is_empty() {
            self.ins().jump(last, &[]);
        }
        for (index, run) in tested.iter().enumerate() {
            let misses = if run.low == run.high {
                self.ins().icmp_imm_s(IntCC::NotEqual, on, run.low)
            } else if default.is_none() {
                self.ins().icmp_imm_s(IntCC::SignedGreaterThan, on, run.high)
            } else {
                let index = self.above(on, run.low);
                self.ins().icmp_imm_s(
                    IntCC::UnsignedGreaterThan,
                    index,
                    run.high.wrapping_sub(run.low),
                )
            };
            let rest = if index + 1 == tested.len() { last } else { self.new_inner_block() };
            self.branch(misses, rest, run.target);
            self.switch_to(rest);
        }
    }

    fn jump_table(&mut self, on: clif::Value, runs: &[Run], default: Option<clif::Block>) {
        // A few spare entries save a subtraction.
        let low = if (0..8).contains(&runs[0].low) { 0 } else { runs[0].low };
        let fallback = default.unwrap_or(runs[0].target);
        let mut targets = Vec::new();
        for run in runs {
            targets.resize((run.low - low) as usize, fallback);
            targets.resize((run.high - low) as usize + 1, run.target);
        }
        let index = self.above(on, low);
        if let Some(default) = default {
            let outside = self.ins().icmp_imm_s(
                IntCC::UnsignedGreaterThanOrEqual,
                index,
                targets.len() as i64,
            );
            self.leave_if(outside, default);
        }
        let pool = &mut self.cursor.func.dfg.value_lists;
        let fallback = BlockCall::new(fallback, [], pool);
        let entries: Vec<_> =
            targets.iter().map(|&block| BlockCall::new(block, [], pool)).collect();
        let table = self.cursor.func.create_jump_table(JumpTableData::new(fallback, &entries));
        let index = self.ins().ireduce(I32, index);
        let jump = self.ins().br_table(index, table);
        self.note(jump, Note::JumpTable(targets));
    }

    fn above(&mut self, number: clif::Value, low: i64) -> clif::Value {
        if low == 0 { number } else { self.ins().iadd_imm_s(number, low.wrapping_neg()) }
    }
}
