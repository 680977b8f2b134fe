//! Any text, in any dialect, parses or gets errors that can be shown.
#![no_main]

use emlc_fuzz::{load, mutator};

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    for name in ["input.sml", "input.eml", "input.emli"] {
        load(&[(name, bytes)], "");
    }
});

libfuzzer_sys::fuzz_mutator!(|data: &mut [u8], size: usize, max_size: usize, seed: u32| {
    match seed % 2 {
        0 => mutator::mutate(data, size, max_size, seed / 2),
        _ => libfuzzer_sys::fuzzer_mutate(data, size, max_size),
    }
});
