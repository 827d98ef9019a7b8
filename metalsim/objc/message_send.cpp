// objc_msgSend jumps to the method with every argument register untouched, which only assembly can do.
#include <objc/message.h>

#include <cstddef>

#include "objc/runtime.hpp"

#if !defined(__x86_64__)
#error "metal-cpp supports no other architecture on Linux"
#endif

// The assembly reads these offsets. A class's cache follows its isa.
static_assert(offsetof(objc_selector, slot) == 0 && offsetof(objc_selector, times_sent) == 8);
static_assert(sizeof(objc_object) == 8);

asm(R"(
.macro MESSAGE_SEND name, receiver, selector
    .pushsection .text
    .globl \name
    .type \name, @function
    .p2align 4
\name:
    .cfi_startproc
    test \receiver, \receiver
    jz 2f
    cmpb $0, metalsim_is_counting(%rip)
    je 3f
    lock incq 8(\selector)
3:
    mov (\receiver), %r10
    mov (\selector), %r11
    mov 8(%r10, %r11, 8), %r11
    test %r11, %r11
    jz 1f
    jmp *%r11
1:
    sub $184, %rsp
    .cfi_adjust_cfa_offset 184
    .irp index, 0, 1, 2, 3, 4, 5, 6, 7
    movaps %xmm\index, 16 * \index(%rsp)
    .endr
    mov %rdi, 128(%rsp)
    mov %rsi, 136(%rsp)
    mov %rdx, 144(%rsp)
    mov %rcx, 152(%rsp)
    mov %r8, 160(%rsp)
    mov %r9, 168(%rsp)
    mov %rax, 176(%rsp)
    mov \receiver, %rdi
    mov \selector, %rsi
    call resolve_message
    mov %rax, %r11
    .irp index, 0, 1, 2, 3, 4, 5, 6, 7
    movaps 16 * \index(%rsp), %xmm\index
    .endr
    mov 128(%rsp), %rdi
    mov 136(%rsp), %rsi
    mov 144(%rsp), %rdx
    mov 152(%rsp), %rcx
    mov 160(%rsp), %r8
    mov 168(%rsp), %r9
    mov 176(%rsp), %rax
    add $184, %rsp
    .cfi_adjust_cfa_offset -184
    jmp *%r11
2:
    mov %rdi, %rax  # Zero, or the address of the struct that the _stret form returns.
    xor %edx, %edx
    xorps %xmm0, %xmm0
    xorps %xmm1, %xmm1
    ret
    .cfi_endproc
    .size \name, . - \name
    .popsection
.endm

MESSAGE_SEND objc_msgSend, %rdi, %rsi
MESSAGE_SEND objc_msgSend_fpret, %rdi, %rsi
MESSAGE_SEND objc_msgSend_stret, %rsi, %rdx
)");
