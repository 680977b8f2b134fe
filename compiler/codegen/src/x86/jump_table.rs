//! Cranelift's jump through a table takes eight instructions: it clamps the index, and its table
//! is relative. Our index is in range and our code has a fixed address, so two are enough.
//!
//! ```text
//! mov size, N; mov copy, index; cmp copy, size; cmovb size, copy
//! lea base, [table]; movsxd ...; add ...; jmp base             mov base, [table + 4 * index]
//! table: offsets                                               jmp base
//! ```

use cranelift_codegen::ir::Block;
use rustc_hash::FxHashMap;

use super::{ESCAPE, LocalAddress, REX, REX_INDEX, REX_REG, REX_RM, is_rex};

const REX_WIDE: u8 = 0b1000;
const MOV_CONSTANT: u8 = 0xb8;
const MOV_FROM_REG: u8 = 0x89;
const MOV_TO_REG: u8 = 0x8b;
const CMP: [u8; 2] = [0x39, 0x3b];
const CMOVB: u8 = 0x42;
const LEA: u8 = 0x8d;
const JMP: u8 = 0xff;
const BREAKPOINT: u8 = 0xcc;
const ENTRY_BYTES: usize = 4;

/// `code` ends with the table, and lies at `start` in its function.
pub fn shorten(
    code: &mut [u8],
    start: usize,
    targets: &[Block],
    addresses: &mut Vec<LocalAddress>,
) {
    let Some(Dispatch { index, base, table }) = recognise(code) else { return };
    let high = |register: u8, bit| if register >= 8 { bit } else { 0 };
    let load_prefix = REX | high(base, REX_REG) | high(index, REX_INDEX);
    let (with_index, times_four) = ((base & 7) << 3 | 0b100, 0b10_000_101 | (index & 7) << 3);
    let load = [load_prefix, MOV_TO_REG, with_index, times_four];
    let jump = [REX | high(base, REX_RM), JMP, 0b11_100_000 | base & 7];
    let short = [&load[..], &[0; 4], &jump].concat();
    code[..table].fill(BREAKPOINT);
    code[..short.len()].copy_from_slice(&short);
    addresses.push(LocalAddress { offset: start + load.len(), target: start + table });
    let (entries, _) = code[table..].as_chunks_mut::<ENTRY_BYTES>();
    // Each entry has its own copy of the moves on the way to its target. Sharing the first lets
    // the processor predict them as one.
    let mut firsts = FxHashMap::default();
    for (index, (entry, block)) in entries.iter_mut().zip(targets).enumerate() {
        let distance = i32::from_le_bytes(std::mem::take(entry)) as isize;
        let target = *firsts.entry(block).or_insert((start + table).wrapping_add_signed(distance));
        addresses.push(LocalAddress { offset: start + table + index * ENTRY_BYTES, target });
    }
}

struct Dispatch {
    /// Two registers, and the table's offset.
    index: u8,
    base: u8,
    table: usize,
}

fn recognise(code: &[u8]) -> Option<Dispatch> {
    let mut reader = Reader { rest: code, rex: 0 };
    (reader.opcode()? & !7 == MOV_CONSTANT).then_some(())?;
    let size = usize::try_from(reader.number()?).ok()?;
    let index = match reader.opcode()? {
        MOV_FROM_REG => reader.registers()?.0,
        MOV_TO_REG => reader.registers()?.1,
        _ => return None,
    };
    // A move of all 64 bits is the register allocator's.
    (reader.rex & REX_WIDE == 0).then_some(())?;
    CMP.contains(&reader.opcode()?).then(|| reader.registers())??;
    (reader.opcode()? == ESCAPE && reader.byte()? == CMOVB).then(|| reader.registers())??;
    let (_, base, _) = (reader.opcode()? == LEA).then(|| reader.operands())??;
    let distance = usize::try_from(reader.number()?).ok()?;
    let table = code.len() - reader.rest.len() + distance;
    // The default follows the other entries.
    (table + (size + 1) * ENTRY_BYTES == code.len()).then_some(Dispatch { index, base, table })
}

struct Reader<'a> {
    rest: &'a [u8],
    /// The current instruction's prefix.
    rex: u8,
}

impl Reader<'_> {
    fn byte(&mut self) -> Option<u8> {
        self.rest.split_off_first().copied()
    }

    fn number(&mut self) -> Option<i32> {
        Some(i32::from_le_bytes(self.rest.split_off(..4)?.try_into().ok()?))
    }

    fn opcode(&mut self) -> Option<u8> {
        let first = self.byte()?;
        self.rex = if is_rex(first) { first } else { 0 };
        if is_rex(first) { self.byte() } else { Some(first) }
    }

    /// The three fields of a ModRM byte.
    fn operands(&mut self) -> Option<(u8, u8, u8)> {
        let byte = self.byte()?;
        let high = |bit| if self.rex & bit != 0 { 8 } else { 0 };
        Some((byte >> 6, byte >> 3 & 7 | high(REX_REG), byte & 7 | high(REX_RM)))
    }

    /// The operands, if both are registers.
    fn registers(&mut self) -> Option<(u8, u8)> {
        self.operands().and_then(|(mode, reg, rm)| (mode == 0b11).then_some((reg, rm)))
    }
}
