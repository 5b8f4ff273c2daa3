"""The stream's kernels for ARMv6-M. Their twins in _kernels say what they do."""

from .._viper import const, micropython

# The assembler lacks these. The octal digits ORed in are the registers:
# `_LDRB | 0o123` is `ldrb r3, [r2, r1]`, and `_UXTB | 0o12` is `uxtb r2, r1`.
_LDRB = const(0x5C00)
_STRB = const(0x5400)
_UXTB = const(0xB2C0)
_LOAD_FOUR = const(0xC9F0)  # ldmia r1!, {r4-r7}
_STORE_FOUR = const(0xC0F0)  # stmia r0!, {r4-r7}


@micropython.asm_thumb
def move(r0, r1, r2):  # target, source, count
    mov(r3, r0)
    orr(r3, r1)
    lsl(r3, r3, 30)
    bne(BYTES)
    label(WORDS)
    cmp(r2, 16)
    blt(BYTES)
    data(2, _LOAD_FOUR)
    data(2, _STORE_FOUR)
    sub(r2, 16)
    b(WORDS)

    label(BYTE)
    data(2, _LDRB | 0o213)
    data(2, _STRB | 0o203)
    label(BYTES)
    sub(r2, 1)
    bge(BYTE)
    mov(r0, 0)


@micropython.asm_thumb
def add_to_sums(r0, r1, r2, r3):  # data, start, stop, sums
    add(r0, r0, r2)
    sub(r1, r1, r2)  # counted back from the end
    ldrb(r4, [r3, 0])
    ldrb(r5, [r3, 1])
    ldrb(r6, [r3, 2])
    ldrb(r7, [r3, 3])

    label(BYTE)
    data(2, _LDRB | 0o102)
    add(r4, r4, r2)
    cmp(r4, 255)
    blt(SECOND)
    sub(r4, 255)
    label(SECOND)
    add(r5, r5, r4)
    cmp(r5, 255)
    blt(THIRD)
    sub(r5, 255)
    label(THIRD)
    eor(r2, r7)
    add(r6, r6, r2)
    cmp(r6, 255)
    blt(NEXT)
    sub(r6, 255)
    label(NEXT)
    add(r7, 1)
    data(2, _UXTB | 0o77)
    add(r1, 1)
    bmi(BYTE)

    strb(r4, [r3, 0])
    strb(r5, [r3, 1])
    strb(r6, [r3, 2])
    strb(r7, [r3, 3])
    mov(r0, 0)
