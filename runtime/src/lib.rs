//! What a compiled program needs at run time: start-up, the collector, and system calls.

#![no_std]

extern crate alloc;

mod allocator;
mod fatal;
mod numeric;
mod os;
mod sequence;
mod start;
