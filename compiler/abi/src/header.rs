//! The word at the start of every object.
//!
//! | Bits     | Narrow record       | Wide record         | Sequence                   |
//! | -------- | ------------------- | ------------------- | -------------------------- |
//! | 0 to 1   | `01`                | `11`                | `11`                       |
//! | 2        | mutable             | mutable             | mutable                    |
//! | 3 to 15  | the fields' map     | 0; layout, low part | 1; width, references, mark |
//! | 16 to 47 | tag                 | tag                 | length                     |
//! | 48 to 63 |                     | layout, high part   | length                     |
//!
//! An even word is the address that the collector has moved the object to. The usual record's
//! header fits in 31 bits, so that one instruction stores it.

use crate::WORD;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(transparent)]
pub struct Header(pub u64);

const PRESENT: u64 = 1;
const NOT_NARROW: u64 = 1 << 1;
const SEQUENCE: u64 = 1 << 3;
const MAP_SHIFT: u32 = 3;
const WIDTH_SHIFT: u32 = 4;
const REFERENCES: u64 = 1 << 6;
const LARGE: u64 = 1 << 7;
const MARKED: u64 = 1 << 8;
const TAG_SHIFT: u32 = 8 * Header::TAG_OFFSET;

impl Header {
    /// The most fields that a record's header can describe by itself.
    pub const NARROW_FIELDS: usize = 12;
    /// The byte at which a record's tag lies, as a `u32`.
    pub const TAG_OFFSET: u32 = 2;
    /// A sequence's length is its header, shifted right by this.
    pub const LENGTH_SHIFT: u32 = 16;
    /// Set in an object that is compared by its identity.
    pub const MUTABLE: u64 = 1 << 2;
    /// Wide records' layouts start below this index.
    pub const LAYOUT_LIMIT: usize = 1 << 24;

    /// Bit `i` of `references` says whether field `i` is a reference.
    pub const fn narrow_record(tag: u32, fields: usize, references: u32) -> Self {
        let map = (references | 1 << fields) as u64;
        Header(PRESENT | map << MAP_SHIFT | (tag as u64) << TAG_SHIFT)
    }

    /// At `layout`, the program's layouts hold the number of fields, the number of references,
    /// and the index of each reference.
    pub const fn wide_record(tag: u32, layout: usize) -> Self {
        let layout = layout as u64;
        let split_layout = (layout & 0xff) << 8 | (layout >> 8) << 48;
        Header(PRESENT | NOT_NARROW | split_layout | (tag as u64) << TAG_SHIFT)
    }

    /// Each element takes `1 << width_log2` bytes.
    pub const fn sequence(width_log2: u32, references: bool, length: usize) -> Self {
        let elements = (width_log2 as u64) << WIDTH_SHIFT | if references { REFERENCES } else { 0 };
        Header(PRESENT | NOT_NARROW | SEQUENCE | elements | (length as u64) << Self::LENGTH_SHIFT)
    }

    pub const fn with_mutable(self, mutable: bool) -> Self {
        self.with(Self::MUTABLE, mutable)
    }

    /// For a sequence that lies outside the moving spaces.
    pub const fn as_large(self) -> Self {
        self.with(LARGE, true)
    }

    /// For a large sequence: whether the current collection has reached it.
    pub const fn with_mark(self, marked: bool) -> Self {
        self.with(MARKED, marked)
    }

    /// The header without what says where the object lies.
    pub const fn portable(self) -> Self {
        self.with(if self.is_sequence() { LARGE } else { 0 }, false)
    }

    const fn with(self, bit: u64, set: bool) -> Self {
        Header(if set { self.0 | bit } else { self.0 & !bit })
    }

    pub const fn is_forwarded(self) -> bool {
        self.0 & PRESENT == 0
    }

    pub const fn is_narrow(self) -> bool {
        self.0 & NOT_NARROW == 0
    }

    pub const fn is_sequence(self) -> bool {
        self.0 & (NOT_NARROW | SEQUENCE) == NOT_NARROW | SEQUENCE
    }

    pub const fn is_mutable(self) -> bool {
        self.0 & Self::MUTABLE != 0
    }

    pub const fn is_large(self) -> bool {
        self.is_sequence() && self.0 & LARGE != 0
    }

    pub const fn is_marked(self) -> bool {
        self.0 & MARKED != 0
    }

    /// A narrow record's references, a bit for each field, below a one that ends them.
    pub const fn field_map(self) -> u32 {
        (self.0 as u16 >> MAP_SHIFT) as u32
    }

    pub const fn narrow_fields(self) -> usize {
        (self.field_map() | 1).ilog2() as usize
    }

    /// Where a wide record's layout starts.
    pub const fn layout(self) -> usize {
        (self.0 >> 8 & 0xff | (self.0 >> 48) << 8) as usize
    }

    pub const fn length(self) -> usize {
        (self.0 >> Self::LENGTH_SHIFT) as usize
    }

    /// Whether a sequence's elements are references.
    pub const fn holds_references(self) -> bool {
        self.0 & REFERENCES != 0
    }

    /// The bytes that a sequence's elements take.
    pub const fn element_bytes(self) -> usize {
        self.length() << (self.0 >> WIDTH_SHIFT & 3)
    }

    /// The bytes that a sequence takes, with its header and padding.
    pub const fn sequence_bytes(self) -> usize {
        WORD + self.element_bytes().next_multiple_of(WORD)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MAX_TAG: u32 = (1 << 24) - 1;

    /// As generated code reads it.
    fn tag(header: Header) -> u32 {
        (header.0 >> TAG_SHIFT) as u32
    }

    #[test]
    fn the_largest_records_keep_their_parts_apart() {
        let narrow =
            Header::narrow_record(MAX_TAG, Header::NARROW_FIELDS, 0xfff).with_mutable(true);
        assert_eq!(
            (tag(narrow), narrow.narrow_fields(), narrow.field_map()),
            (MAX_TAG, 12, 0x1fff)
        );
        assert!(narrow.is_narrow() && !narrow.is_large() && narrow.portable() == narrow);
        for layout in [0, 0xff, 0x100, Header::LAYOUT_LIMIT - 1] {
            let wide = Header::wide_record(MAX_TAG, layout);
            assert_eq!((tag(wide), wide.layout()), (MAX_TAG, layout));
            assert!(!wide.is_narrow() && !wide.is_sequence() && !wide.is_forwarded());
        }
    }

    #[test]
    fn a_sequence_is_padded_and_equal_wherever_it_lies() {
        let sizes = [0, 1, 4, 5].map(|length| Header::sequence(1, false, length).sequence_bytes());
        assert_eq!(sizes, [8, 16, 16, 24]);
        let longest = Header::sequence(3, true, (1 << 40) - 1);
        assert_eq!(longest.as_large().with_mark(true).length(), (1 << 40) - 1);
        assert_eq!(longest.as_large().portable(), longest);
    }
}
