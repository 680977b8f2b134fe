//! Whole-program lowering from typed core to SSA.
