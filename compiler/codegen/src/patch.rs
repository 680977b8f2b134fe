//! Overflow checks on x86-64.
//!
//! Cranelift cannot branch on the overflow flag: it emits `seto r; test r, r; jnz`. Where those
//! are adjacent, and nothing else needs `r`, they become a `nop` and a `jo`.

use cranelift_codegen::{Final, MachSrcLoc};

use crate::translate::Mark;

const ESCAPE: u8 = 0x0f;
const REX_R: u8 = 0b100;
const SETO: u8 = 0x90;
const TEST: u8 = 0x84;
const JO: u8 = 0x80;
const JNO: u8 = 0x81;
const JZ: u8 = 0x84;
const JNZ: u8 = 0x85;
const NOP_5: &[u8] = &[0x0f, 0x1f, 0x44, 0, 0];
const NOP_7: &[u8] = &[0x0f, 0x1f, 0x80, 0, 0, 0, 0];

pub fn fuse_overflow_branches(code: &mut [u8], marks: &[MachSrcLoc<Final>]) {
    for pair in marks.windows(2) {
        let (operation, branch) = (&pair[0], &pair[1]);
        if Mark::decode(operation.loc) == Some(Mark::Overflow)
            && Mark::decode(branch.loc) == Some(Mark::OverflowBranch)
            && operation.end == branch.start
        {
            let range = &mut code[operation.start as usize..branch.end as usize];
            fuse(range, (branch.start - operation.start) as usize);
        }
    }
}

/// `seto` should end at `split`, where `test` starts.
fn fuse(code: &mut [u8], split: usize) {
    let (before, after) = code.split_at(split);
    let (nop, start) = match *after {
        [TEST, operands, ESCAPE, JZ | JNZ, ..]
            if before.ends_with(&[ESCAPE, SETO, alone(operands)]) =>
        {
            (NOP_5, split - 3)
        }
        [prefix @ 0x40..0x50, TEST, operands, ESCAPE, JZ | JNZ, ..]
            if before.ends_with(&[prefix & !REX_R, ESCAPE, SETO, alone(operands)]) =>
        {
            (NOP_7, split - 4)
        }
        _ => return,
    };
    let (filler, jump) = code[start..].split_at_mut(nop.len());
    filler.copy_from_slice(nop);
    jump[1] = if jump[1] == JNZ { JO } else { JNO };
}

/// From the byte that names a register twice, the one that names it once.
fn alone(operands: u8) -> u8 {
    operands & 0b1100_0111
}
