//! `IntInf`'s arithmetic beyond 64 bits.
//!
//! An operand is two arguments: its value and no limbs if it is small, else its sign and its limbs.
//! An operation keeps its result here and gives its *shape*: 0 if it is small, else the bytes in
//! its limbs, negated if it is negative. The library then takes the result.

use core::mem;

use dashu_int::ops::{BitTest, DivRem};
use dashu_int::{IBig, Sign, UBig};

use super::append;
use crate::os::{Exclusive, scratch};
use crate::sequence::Bytes;

const LIMB_BYTES: usize = size_of::<u64>();

static RESULT: Exclusive<IBig> = Exclusive::new(IBig::ZERO);
static REMAINDER: Exclusive<IBig> = Exclusive::new(IBig::ZERO);

fn limbs(bytes: &Bytes) -> &[u64] {
    // SAFETY: any eight bytes are a `u64`.
    let (unaligned, limbs, _) = unsafe { bytes.as_slice().align_to() };
    assert!(unaligned.is_empty());
    limbs
}

/// Up to two limbs need no allocation.
#[inline(always)]
fn operand(small: i64, large: &Bytes) -> IBig {
    let sign = Sign::from(small < 0);
    match *limbs(large) {
        [] => IBig::from_parts_const(sign, small.unsigned_abs().into()),
        [low] => IBig::from_parts_const(sign, low.into()),
        [low, high] => IBig::from_parts_const(sign, u128::from(high) << 64 | u128::from(low)),
        ref limbs => IBig::from_sign_words(sign, limbs),
    }
}

fn as_small(value: &IBig) -> Option<i64> {
    match value.as_sign_words() {
        (_, []) => Some(0),
        (Sign::Positive, &[magnitude]) => 0i64.checked_add_unsigned(magnitude),
        (Sign::Negative, &[magnitude]) => 0i64.checked_sub_unsigned(magnitude),
        _ => None,
    }
}

fn keep(value: IBig) -> i64 {
    let (sign, limbs) = value.as_sign_words();
    let bytes = if as_small(&value).is_some() { 0 } else { size_of_val(limbs) as i64 };
    RESULT.with(|result| *result = value);
    if sign == Sign::Negative { -bytes } else { bytes }
}

#[unsafe(no_mangle)]
extern "C" fn eml_big_take_small() -> i64 {
    RESULT.with(|result| as_small(result)).expect("the shape was 0")
}

#[unsafe(no_mangle)]
extern "C" fn eml_big_take_limbs(mut target: Bytes) {
    let result = RESULT.with(mem::take);
    let (chunks, _) = target.as_mut_slice().as_chunks_mut::<LIMB_BYTES>();
    for (chunk, limb) in chunks.iter_mut().zip(result.as_sign_words().1) {
        *chunk = limb.to_le_bytes();
    }
}

macro_rules! binary_operations {
    ($($name:ident: $operator:tt,)*) => {$(
        #[unsafe(no_mangle)]
        extern "C" fn $name(a: i64, a_limbs: Bytes, b: i64, b_limbs: Bytes) -> i64 {
            keep(operand(a, &a_limbs) $operator operand(b, &b_limbs))
        }
    )*};
}

binary_operations! {
    eml_big_add: +,
    eml_big_subtract: -,
    eml_big_multiply: *,
    eml_big_quotient: /,
    eml_big_remainder: %,
    eml_big_and: &,
    eml_big_or: |,
    eml_big_xor: ^,
}

/// The result is the quotient, and `eml_big_kept_remainder` comes next.
#[unsafe(no_mangle)]
extern "C" fn eml_big_divide(a: i64, a_limbs: Bytes, b: i64, b_limbs: Bytes) -> i64 {
    let (quotient, remainder) = operand(a, &a_limbs).div_rem(operand(b, &b_limbs));
    REMAINDER.with(|kept| *kept = remainder);
    keep(quotient)
}

#[unsafe(no_mangle)]
extern "C" fn eml_big_kept_remainder() -> i64 {
    keep(REMAINDER.with(mem::take))
}

/// To the left, or to the right if `count` is negative.
#[unsafe(no_mangle)]
extern "C" fn eml_big_shift(small: i64, large: Bytes, count: isize) -> i64 {
    let value = operand(small, &large);
    keep(if count < 0 { value >> count.unsigned_abs() } else { value << count.unsigned_abs() })
}

#[unsafe(no_mangle)]
extern "C" fn eml_big_power(small: i64, large: Bytes, exponent: usize) -> i64 {
    keep(operand(small, &large).pow(exponent))
}

/// -1, 0 or 1, as the first magnitude is below, at or above the second.
#[unsafe(no_mangle)]
extern "C" fn eml_big_compare(a: Bytes, b: Bytes) -> i64 {
    let (a, b) = (limbs(&a), limbs(&b));
    a.len().cmp(&b.len()).then_with(|| a.iter().rev().cmp(b.iter().rev())) as i64
}

#[unsafe(no_mangle)]
extern "C" fn eml_big_bit_length(magnitude: Bytes) -> usize {
    let limbs = limbs(&magnitude);
    limbs.last().map_or(0, |top| (limbs.len() - 1) * u64::BITS as usize + top.bit_len())
}

/// The top 63 bits of a large magnitude. The lowest is set if any bit below it is, so that rounding
/// these to a real rounds the whole correctly.
#[unsafe(no_mangle)]
extern "C" fn eml_big_leading_bits(magnitude: Bytes) -> i64 {
    let mut descending = limbs(&magnitude).iter().rev().copied();
    let mut next = || u128::from(descending.next().unwrap_or(0));
    let top = next() << 64 | next();
    let top = top << top.leading_zeros();
    let inexact = top << 63 != 0 || descending.any(|limb| limb != 0);
    (top >> 65) as i64 | i64::from(inexact)
}

/// Leaves the magnitude's digits in the scratch buffer, and gives their number.
#[unsafe(no_mangle)]
extern "C" fn eml_big_format(magnitude: Bytes, radix: i64) -> usize {
    let value = UBig::from_words(limbs(&magnitude));
    scratch::refill(|buffer| {
        append(buffer, format_args!("{:#}", value.in_radix(radix as u8)));
        buffer.len()
    })
}

#[unsafe(no_mangle)]
extern "C" fn eml_big_parse(digits: Bytes, radix: i64) -> i64 {
    let digits = str::from_utf8(digits.as_slice()).ok();
    let value = digits.and_then(|digits| UBig::from_str_radix(digits, radix as u32).ok());
    keep(value.expect("the library checked the digits").into())
}
