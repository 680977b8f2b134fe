//! Clocks, sleep and the local time zone.

use core::ffi::{CStr, c_int};
use core::mem;

use super::{Errno, encode, output, scratch, system_call};
use crate::sequence::Sequence;

const NANOSECONDS_IN_A_SECOND: i64 = 1_000_000_000;

/// Nanoseconds since 1970, or on a clock that is never set back if `steady` is not zero.
#[unsafe(no_mangle)]
extern "C" fn eml_clock(steady: i64) -> i64 {
    read(if steady != 0 { libc::CLOCK_MONOTONIC } else { libc::CLOCK_REALTIME })
}

/// Nanoseconds on a clock that is never set back.
pub fn now() -> u64 {
    read(libc::CLOCK_MONOTONIC) as u64
}

fn read(clock: libc::clockid_t) -> i64 {
    let mut time = libc::timespec { tv_sec: 0, tv_nsec: 0 };
    // SAFETY: there is room for the answer.
    unsafe { libc::clock_gettime(clock, &mut time) };
    time.tv_sec * NANOSECONDS_IN_A_SECOND + time.tv_nsec
}

/// Nanoseconds that the process has run, or the kernel has for it if `in_kernel` is not zero.
#[unsafe(no_mangle)]
extern "C" fn eml_processor_time(in_kernel: i64) -> i64 {
    // SAFETY: the structure holds only numbers, and is room for the answer.
    let usage = unsafe {
        let mut usage: libc::rusage = mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage
    };
    let time = if in_kernel != 0 { usage.ru_stime } else { usage.ru_utime };
    time.tv_sec * NANOSECONDS_IN_A_SECOND + time.tv_usec * 1000
}

#[unsafe(no_mangle)]
extern "C" fn eml_sleep(seconds: i64, nanoseconds: i64) {
    output::settle_standard_output();
    let mut left = libc::timespec { tv_sec: seconds, tv_nsec: nanoseconds };
    let left = &raw mut left;
    // SAFETY: the kernel reads the time, and writes what is left of it if it is interrupted.
    let _ = system_call(|| unsafe { libc::nanosleep(left, left) });
}

fn calendar_time(
    seconds: i64,
    convert: unsafe extern "C" fn(*const libc::time_t, *mut libc::tm) -> *mut libc::tm,
) -> Option<libc::tm> {
    // SAFETY: all zeros is a valid `tm`, and `convert` is a function that only fills one in.
    unsafe {
        let mut fields: libc::tm = mem::zeroed();
        (!convert(&seconds, &mut fields).is_null()).then_some(fields)
    }
}

/// Fills in the zone's seconds east of UTC and its `tm_isdst`, and gives its name.
fn describe_zone(time: Option<libc::tm>, zone: &mut Sequence<i64>) -> i64 {
    let named = time.filter(|time| !time.tm_zone.is_null());
    encode(named.ok_or(Errno(libc::EOVERFLOW)).map(|time| {
        zone.as_mut_slice().copy_from_slice(&[time.tm_gmtoff, time.tm_isdst.into()]);
        // SAFETY: the name is a C string, which the C library keeps.
        scratch::put(unsafe { CStr::from_ptr(time.tm_zone) }.to_bytes())
    }))
}

/// The local time zone at so many seconds since 1970.
#[unsafe(no_mangle)]
extern "C" fn eml_zone_at_time(seconds: i64, mut zone: Sequence<i64>) -> i64 {
    describe_zone(calendar_time(seconds, libc::localtime_r), &mut zone)
}

/// The local time zone when its clocks show what UTC's do at so many seconds since 1970. `summer`
/// is a `tm_isdst`, for the hour that they show twice.
#[unsafe(no_mangle)]
extern "C" fn eml_zone_at_reading(seconds: i64, summer: i64, mut zone: Sequence<i64>) -> i64 {
    let local = calendar_time(seconds, libc::gmtime_r).and_then(|mut time| {
        time.tm_isdst = summer as c_int;
        // Any result can be a time, but only a failure leaves this as it is.
        time.tm_wday = -1;
        // SAFETY: the structure is whole.
        let instant = unsafe { libc::mktime(&mut time) };
        // The two differ for a reading that the clocks skipped.
        time.tm_gmtoff = seconds - instant;
        (time.tm_wday >= 0).then_some(time)
    });
    describe_zone(local, &mut zone)
}
