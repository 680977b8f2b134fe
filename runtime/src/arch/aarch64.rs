//! The allocation pointer is x21. Generated code keeps nothing in x16 and x17 across a call.

use core::arch::asm;

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults.
    unsafe {
        asm!("prfm pldl1keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags))
    }
}

super::stubs!(
    r"
// Stores or loads the registers that a C function may change.
.macro volatile_registers operation
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 18
    \operation x\n, [sp, 8 * \n]
    .endr
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27, 28, 29, 30, 31
    \operation d\n, [sp, 160 + 8 * \n]
    .endr
.endm

// Calls target(argument, frame, allocation pointer), which gives the new allocation pointer.
.macro preserving name, target
stub \name
    stp x29, x30, [sp, -16]!
    mov x29, sp
    sub sp, sp, 416
    volatile_registers str
    mov x1, x29
    mov x2, x21
    bl \target
    mov x21, x0
    volatile_registers ldr
    mov sp, x29
    ldp x29, x30, [sp], 16
    ret
.endm

preserving eml_collect, {collect}
preserving eml_allocate, {allocate}
preserving eml_fold_remembered, {fold_remembered}

// A slot needs no entry if it already holds something young.
stub eml_remember
    ldr x16, [x0]
    eor x16, x16, x21
    lsr x16, x16, {window}
    cbz x16, 2f
    adrp x17, {log}
    add x17, x17, :lo12:{log}
    ldr x16, [x17]
    str x0, [x16], 8
    str x16, [x17]
    ldr x17, [x17, 8]
    cmp x16, x17
    b.hs eml_fold_remembered
2:  ret

stub eml_throw
    stp x29, x30, [sp, -16]!
    mov x29, sp
    sub sp, sp, 32
    mov x19, x0
    mov x0, x29
    mov x1, sp
    bl {unwind}
    mov x0, x19
    ldp x16, x29, [sp]
    ldr x17, [sp, 16]
    mov sp, x17
    br x16

stub eml_marker
    adrp x17, {markers}
    add x17, x17, :lo12:{markers}
    ldr x16, [x17]
    ldr x30, [x16, -8]!
    str x16, [x17]
    br x30

stub eml_enter
    mov sp, x1
    mov x21, x2
    mov x29, xzr
    blr x0
    brk 0
"
);
