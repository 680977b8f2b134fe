//! What a compiled program needs at run time: start-up, the collector, and system calls.

#![no_std]

extern crate alloc;

mod allocator;
mod arch;
mod equal;
mod exception;
mod fatal;
mod global;
mod heap;
mod mapping;
mod numeric;
mod object;
mod os;
mod program;
mod sequence;
mod settings;
mod signals;
mod stack;
mod start;
