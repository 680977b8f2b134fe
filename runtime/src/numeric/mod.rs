//! The arithmetic that the standard library imports, beyond what the C library has.

mod bignum;
mod decimal;
mod real;

use alloc::vec::Vec;
use core::fmt::{self, Write};

fn append(buffer: &mut Vec<u8>, text: fmt::Arguments) {
    struct Appender<'a>(&'a mut Vec<u8>);

    impl Write for Appender<'_> {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.extend_from_slice(text.as_bytes());
            Ok(())
        }
    }

    Appender(buffer).write_fmt(text).expect("a number can be formatted");
}
