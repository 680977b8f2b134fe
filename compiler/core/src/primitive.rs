//! The operations that the standard library is written over. `docs/primitives.md` gives their types.

macro_rules! primitives {
    ($($variant:ident $name:literal,)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub enum Primitive { $($variant,)* }

        impl Primitive {
            /// The primitive that `_prim "name"` means.
            pub fn named(name: &str) -> Option<Primitive> {
                match name {
                    $($name => Some(Primitive::$variant),)*
                    _ => None,
                }
            }

            pub fn name(self) -> &'static str {
                match self { $(Primitive::$variant => $name,)* }
            }
        }
    };
}

primitives! {
    Equal "equal",
    NotEqual "not_equal",
    Cast "cast",
    RefNew "ref_new",
    RefGet "ref_get",
    RefSet "ref_set",
    ExnName "exn_name",
    ExnText "exn_text",
    IntAdd "int_add",
    IntSub "int_sub",
    IntMul "int_mul",
    IntNeg "int_neg",
    IntDiv "int_div",
    IntMod "int_mod",
    IntQuot "int_quot",
    IntRem "int_rem",
    IntAddOverflows "int_add_overflows",
    IntSubOverflows "int_sub_overflows",
    IntMulOverflows "int_mul_overflows",
    IntLess "int_less",
    IntLessEq "int_less_eq",
    IntGreater "int_greater",
    IntGreaterEq "int_greater_eq",
    WordAdd "word_add",
    WordSub "word_sub",
    WordMul "word_mul",
    WordDiv "word_div",
    WordMod "word_mod",
    WordAnd "word_and",
    WordOr "word_or",
    WordXor "word_xor",
    WordShl "word_shl",
    WordShr "word_shr",
    WordSar "word_sar",
    WordClz "word_clz",
    WordLess "word_less",
    WordLessEq "word_less_eq",
    WordGreater "word_greater",
    WordGreaterEq "word_greater_eq",
    RealAdd "real_add",
    RealSub "real_sub",
    RealMul "real_mul",
    RealDiv "real_div",
    RealNeg "real_neg",
    RealAbs "real_abs",
    RealSqrt "real_sqrt",
    RealFloor "real_floor",
    RealCeil "real_ceil",
    RealTrunc "real_trunc",
    RealNearest "real_nearest",
    RealEqual "real_equal",
    RealLess "real_less",
    RealLessEq "real_less_eq",
    RealGreater "real_greater",
    RealGreaterEq "real_greater_eq",
    RealFromInt "real_from_int",
    RealToInt "real_to_int",
    RealToBits "real_to_bits",
    RealFromBits "real_from_bits",
    RealToSingle "real_to_single",
    RealToSingleBits "real_to_single_bits",
    RealFromSingleBits "real_from_single_bits",
    ArrayNew "array_new",
    SeqLength "seq_length",
    SeqSub "seq_sub",
    SeqSubUnchecked "seq_sub_unchecked",
    ArrayUpdate "array_update",
    ArrayUpdateUnchecked "array_update_unchecked",
    SeqCopy "seq_copy",
    ArrayFreeze "array_freeze",
}
