//! Reals to and from decimal text. The C library does the rounding, which is exact and follows the
//! rounding mode. Each result that is text goes to the scratch buffer, and its length is given.

use alloc::vec::Vec;
use core::ffi::{CStr, c_int};
use core::{iter, ptr};

use super::append;
use super::real::with_rounding_mode;
use crate::os::scratch;
use crate::sequence::Bytes;

/// No double has a digit other than zero this far after its point or its first digit.
const MOST_DIGITS: usize = 1100;
/// Room for those digits, the 309 that can stand before the point, and an exponent.
const LONGEST_TEXT: usize = 1500;

/// Appends the magnitude of `value`, with up to `MOST_DIGITS` of the `places` that were asked for.
fn print_magnitude(text: &mut Vec<u8>, format: &CStr, value: f64, places: usize) {
    let mut room = [0u8; LONGEST_TEXT];
    let places = places.min(MOST_DIGITS) as c_int;
    // SAFETY: the format takes a precision and a double, and the length is that of `room`.
    let length = unsafe {
        libc::snprintf(room.as_mut_ptr().cast(), room.len(), format.as_ptr(), places, value)
    };
    text.extend_from_slice(&room[usize::from(value.is_sign_negative())..length as usize]);
}

fn push_zeros(text: &mut Vec<u8>, count: usize) {
    text.extend(iter::repeat_n(b'0', count));
}

/// The significant digits of a real, and the power of ten that the first stands for.
struct Scientific {
    digits: Vec<u8>,
    exponent: isize,
}

impl Scientific {
    /// From text such as `1.25e-3`.
    fn parse(mut text: Vec<u8>) -> Scientific {
        let mark = text.iter().position(|&byte| byte == b'e').expect("the real is finite");
        let exponent = str::from_utf8(&text[mark + 1..]).ok().and_then(|text| text.parse().ok());
        text.truncate(mark);
        text.retain(u8::is_ascii_digit);
        Scientific { digits: text, exponent: exponent.expect("an exponent follows") }
    }

    fn rounded(value: f64, places: usize) -> Scientific {
        let mut text = Vec::new();
        print_magnitude(&mut text, c"%.*e", value, places);
        Scientific::parse(text)
    }

    fn write(&self, text: &mut Vec<u8>) {
        write_with_point(text, &self.digits, 1);
        text.push(b'E');
        write_exponent(text, self.exponent);
    }

    fn write_fixed(&self, text: &mut Vec<u8>) {
        if let Ok(exponent) = usize::try_from(self.exponent) {
            write_with_point(text, &self.digits, exponent + 1);
        } else {
            text.extend_from_slice(b"0.");
            push_zeros(text, self.exponent.unsigned_abs() - 1);
            text.extend_from_slice(&self.digits);
        }
    }
}

/// The point comes after `whole` digits, unless that leaves none to follow it.
fn write_with_point(text: &mut Vec<u8>, digits: &[u8], whole: usize) {
    let (before, after) = digits.split_at(whole.min(digits.len()));
    text.extend_from_slice(before);
    push_zeros(text, whole - before.len());
    if !after.is_empty() {
        text.push(b'.');
        text.extend_from_slice(after);
    }
}

fn write_exponent(text: &mut Vec<u8>, exponent: isize) {
    let sign = if exponent < 0 { "~" } else { "" };
    append(text, format_args!("{sign}{}", exponent.unsigned_abs()));
}

/// Writes the sign and the values that are not finite, which all formats show alike.
fn format(value: f64, write_magnitude: impl FnOnce(&mut Vec<u8>)) -> usize {
    scratch::refill(|text| {
        if value.is_sign_negative() && !value.is_nan() {
            text.push(b'~');
        }
        if value.is_finite() {
            write_magnitude(text);
        } else {
            text.extend_from_slice(if value.is_nan() { b"nan" } else { b"inf" });
        }
        text.len()
    })
}

#[unsafe(no_mangle)]
extern "C" fn eml_real_scientific(value: f64, places: usize) -> usize {
    format(value, |text| {
        let mut number = Scientific::rounded(value, places);
        push_zeros(&mut number.digits, places.saturating_sub(MOST_DIGITS));
        number.write(text);
    })
}

#[unsafe(no_mangle)]
extern "C" fn eml_real_fixed(value: f64, places: usize) -> usize {
    format(value, |text| {
        print_magnitude(text, c"%.*f", value, places);
        push_zeros(text, places.saturating_sub(MOST_DIGITS));
    })
}

/// The shorter of the two notations, with no needless zeros; fixed-point if they tie.
#[unsafe(no_mangle)]
extern "C" fn eml_real_general(value: f64, digits: usize) -> usize {
    format(value, |text| {
        let mut number = Scientific::rounded(value, digits - 1);
        let last = number.digits.iter().rposition(|&digit| digit != b'0');
        number.digits.truncate(last.unwrap_or(0) + 1);
        let start = text.len();
        number.write_fixed(text);
        let middle = text.len();
        number.write(text);
        let fixed_wins = middle - start <= text.len() - middle;
        text.drain(if fixed_wins { middle..text.len() } else { start..middle });
    })
}

/// The fewest digits that read back as this real, as `0.ddd`, with an exponent if needed.
#[unsafe(no_mangle)]
extern "C" fn eml_real_exact(value: f64, single: i64) -> usize {
    format(value, |text| {
        let mut shortest = Vec::new();
        if single != 0 {
            append(&mut shortest, format_args!("{:e}", value as f32));
        } else {
            append(&mut shortest, format_args!("{value:e}"));
        }
        let number = Scientific::parse(shortest);
        text.extend_from_slice(b"0.");
        text.extend_from_slice(&number.digits);
        if value != 0.0 && number.exponent != -1 {
            text.push(b'E');
            write_exponent(text, number.exponent + 1);
        }
    })
}

/// `0.digits` times ten to the `exponent`, rounded once in the given mode.
#[unsafe(no_mangle)]
extern "C" fn eml_real_from_decimal(
    negative: i64,
    digits: Bytes,
    exponent: i64,
    single: i64,
    mode: usize,
) -> f64 {
    scratch::refill(|text| {
        text.extend_from_slice(if negative != 0 { b"-0." } else { b"+0." });
        text.extend_from_slice(digits.as_slice());
        append(text, format_args!("e{exponent}\0"));
        let (start, end) = (text.as_ptr().cast(), ptr::null_mut());
        // SAFETY: the text ends in a zero byte, and where the number ends is not asked for.
        with_rounding_mode(mode, || unsafe {
            if single != 0 { libc::strtof(start, end).into() } else { libc::strtod(start, end) }
        })
    })
}
