//! Rounding modes, and the operations on reals whose C form takes an `int` or a pointer.

use core::ffi::c_int;

unsafe extern "C" {
    safe fn fegetround() -> c_int;
    safe fn fesetround(mode: c_int) -> c_int;
    safe fn ldexp(mantissa: f64, exponent: c_int) -> f64;
}

/// To nearest, down, up and towards zero: the order in which the library numbers them.
#[cfg(target_arch = "x86_64")]
const ROUNDING_MODES: [c_int; 4] = [0, 0x400, 0x800, 0xc00];
#[cfg(target_arch = "aarch64")]
const ROUNDING_MODES: [c_int; 4] = [0, 0x80_0000, 0x40_0000, 0xc0_0000];

#[unsafe(no_mangle)]
extern "C" fn eml_rounding_mode() -> usize {
    let current = fegetround();
    ROUNDING_MODES.iter().position(|&mode| mode == current).unwrap_or(0)
}

#[unsafe(no_mangle)]
extern "C" fn eml_set_rounding_mode(mode: usize) {
    fesetround(ROUNDING_MODES[mode]);
}

/// Runs a call into the C library under a rounding mode of its own.
pub(super) fn with_rounding_mode<R>(mode: usize, call: impl FnOnce() -> R) -> R {
    let outer = fegetround();
    fesetround(ROUNDING_MODES[mode]);
    let result = call();
    fesetround(outer);
    result
}

#[unsafe(no_mangle)]
extern "C" fn eml_real_scale(mantissa: f64, exponent: i64) -> f64 {
    ldexp(mantissa, exponent.clamp(c_int::MIN.into(), c_int::MAX.into()) as c_int)
}

/// Going through a double would round twice.
#[unsafe(no_mangle)]
extern "C" fn eml_single_from_int(value: i64) -> f64 {
    f64::from(value as f32)
}

#[unsafe(no_mangle)]
extern "C" fn eml_single_from_double(value: f64, mode: usize) -> f64 {
    // The optimiser does not know that a conversion depends on the mode, and must not move it.
    with_rounding_mode(mode, || core::hint::black_box(core::hint::black_box(value) as f32)).into()
}
