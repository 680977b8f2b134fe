//! Cranelift cannot branch on the overflow flag: it emits `seto r; test r, r; jnz`. Where nothing
//! else needs `r`, that becomes `jo`.

use super::{ESCAPE, REX_REG, is_rex};

const SETO: u8 = 0x90;
const TEST: u8 = 0x84;
const JO: u8 = 0x80;
const JNO: u8 = 0x81;
const JZ: u8 = 0x84;
const JNZ: u8 = 0x85;
/// A segment prefix means nothing to a jump, and unlike a `nop` it is not an instruction.
const PADDING: u8 = 0x2e;

/// `seto` should end at `split`, where `test` starts.
pub fn fuse(code: &mut [u8], split: usize) {
    let (before, after) = code.split_at(split);
    let (start, jump) = match *after {
        [TEST, operands, ESCAPE, JZ | JNZ, ..]
            if before.ends_with(&[ESCAPE, SETO, alone(operands)]) =>
        {
            (split - 3, split + 2)
        }
        [rex, TEST, operands, ESCAPE, JZ | JNZ, ..]
            if is_rex(rex)
                && before.ends_with(&[rex & !REX_REG, ESCAPE, SETO, alone(operands)]) =>
        {
            (split - 4, split + 3)
        }
        _ => return,
    };
    code[start..jump].fill(PADDING);
    code[jump + 1] = if code[jump + 1] == JNZ { JO } else { JNO };
}

/// From the byte that names a register twice, the one that names it once.
fn alone(operands: u8) -> u8 {
    operands & 0b1100_0111
}
