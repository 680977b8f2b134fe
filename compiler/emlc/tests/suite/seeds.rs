//! Which seeds a random test tries.

use std::ops::Range;

/// The range `FROM..TO` in the environment variable `SEEDS`, or else the usual one.
pub fn seeds(usual: Range<u64>) -> Range<u64> {
    let Ok(text) = std::env::var("SEEDS") else { return usual };
    let (from, to) = text.split_once("..").expect("seeds are given as FROM..TO");
    from.parse().expect("a number")..to.parse().expect("a number")
}
