//! Tables from return addresses to facts about their frames.
//!
//! Each is a hash table with linear probing, which the compiler fills. Its size is a power of
//! two, and some entry is empty.

#[derive(Clone, Copy, Debug, Default)]
#[repr(C)]
pub struct CallEntry {
    /// The return address, as an offset into the program's code. Zero in an empty entry.
    pub call: u32,
    pub value: u32,
}

/// The entry that holds `call`, or the empty one where it belongs.
#[inline]
pub fn probe(table: &[CallEntry], call: u32) -> usize {
    const GOLDEN_RATIO: u64 = 0x9e37_79b9_7f4a_7c15;
    let mut index = (u64::from(call).wrapping_mul(GOLDEN_RATIO) >> 32) as usize;
    loop {
        index &= table.len() - 1;
        if table[index].call == call || table[index].call == 0 {
            return index;
        }
        index += 1;
    }
}

#[inline]
pub fn look_up(table: &[CallEntry], call: u32) -> Option<u32> {
    let entry = table[probe(table, call)];
    (entry.call != 0).then_some(entry.value)
}
