//! The allocation pointer is r15.

use core::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};

#[inline(always)]
pub fn prefetch(address: usize) {
    // SAFETY: a prefetch never faults.
    unsafe { _mm_prefetch::<_MM_HINT_T0>(address as *const i8) }
}

super::stubs!(
    r"
// Calls target(argument, frame, allocation pointer), which gives the new allocation pointer.
.macro preserving name, target
stub \name
    push rbp
    mov rbp, rsp
    .irp register, rax, rcx, rdx, rsi, rdi, r8, r9, r10, r11
    push \register
    .endr
    sub rsp, 136
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd [rsp + 8 * \n], xmm\n
    .endr
    mov rsi, rbp
    mov rdx, r15
    call \target
    mov r15, rax
    .irp n, 0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15
    movsd xmm\n, [rsp + 8 * \n]
    .endr
    add rsp, 136
    .irp register, r11, r10, r9, r8, rdi, rsi, rdx, rcx, rax
    pop \register
    .endr
    pop rbp
    ret
.endm

preserving eml_collect, {collect}
preserving eml_allocate, {allocate}
preserving eml_fold_remembered, {fold_remembered}

// A slot needs no entry if it already holds something young.
stub eml_remember
    push rax
    mov rax, [rdi]
    xor rax, r15
    shr rax, {window}
    jz 2f
    mov rax, [rip + {log}]
    mov [rax], rdi
    add rax, 8
    mov [rip + {log}], rax
    cmp rax, [rip + {log} + 8]
    pop rax
    jae eml_fold_remembered
    ret
2:  pop rax
    ret

stub eml_throw
    push rbp
    mov rbp, rsp
    sub rsp, 32
    mov rbx, rdi
    mov rdi, rbp
    mov rsi, rsp
    call {unwind}
    mov rax, rbx
    mov rcx, [rsp]
    mov rbp, [rsp + 8]
    mov rsp, [rsp + 16]
    jmp rcx

// No result travels in r11.
stub eml_marker
    mov r11, [rip + {markers}]
    sub r11, 8
    mov [rip + {markers}], r11
    jmp [r11]

stub eml_enter
    mov rsp, rsi
    mov r15, rdx
    xor ebp, ebp
    call rdi
    ud2
"
);
