//! The stubs between generated code and the runtime.
//!
//! | Symbol | Argument | Job |
//! | --- | --- | --- |
//! | `eml_collect` | | Empties the nursery. |
//! | `eml_allocate` | a sequence's header | Allocates it, and leaves it in `eml_allocated`. |
//! | `eml_remember` | an old slot | Called before a young reference is stored there. |
//! | `eml_throw` | an exception | Resumes at the nearest handler. |
//! | `eml_marker` | | Stands in for a return address: see `stack`. |
//!
//! The first three preserve every register but the allocation pointer.

#[cfg(target_arch = "aarch64")]
mod aarch64;
#[cfg(target_arch = "x86_64")]
mod x86_64;

#[cfg(target_arch = "aarch64")]
pub use aarch64::prefetch;
#[cfg(target_arch = "x86_64")]
pub use x86_64::prefetch;

/// Assembles a target's stubs, which may name these items of the runtime.
macro_rules! stubs {
    ($text:expr) => {
        core::arch::global_asm!(
            ".text",
            ".macro stub name",
            ".p2align 4",
            ".globl \\name",
            ".type \\name, %function",
            "\\name:",
            ".endm",
            $text,
            collect = sym crate::heap::collect,
            allocate = sym crate::heap::allocate,
            fold_remembered = sym crate::heap::fold_remembered,
            log = sym crate::heap::LOG,
            markers = sym crate::stack::MARKERS,
            unwind = sym crate::exception::unwind,
            window = const emlc_abi::NURSERY_WINDOW_BITS,
        );
    };
}
use stubs;

unsafe extern "C" {
    /// Runs generated code on a stack of its own.
    pub fn eml_enter(code: usize, stack_top: usize, allocation_pointer: usize) -> !;
    fn eml_marker();
}

#[inline(always)]
pub fn marker() -> usize {
    eml_marker as *const () as usize
}
