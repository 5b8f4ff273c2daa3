"""Blending for ARMv6-M. The twins in mix_kernels.py say what they do."""

from .._viper import const, micropython

# The assembler lacks register offsets: `_LDRB | 0o123` is `ldrb r3, [r2, r1]`.
_LDRB = const(0x5C00)
_STRB = const(0x5400)
_LDR = const(0x5800)
_STR = const(0x5000)


@micropython.asm_thumb
def blend(r0, r1, r2, r3):  # target, source, size, amount
    mov(r6, r0)
    orr(r6, r1)
    b(CHOOSE)
    label(BYTE)
    sub(r2, 1)
    data(2, _LDRB | 0o204)
    data(2, _LDRB | 0o215)
    sub(r5, r5, r4)
    mul(r5, r3)
    asr(r5, r5, 8)
    add(r4, r4, r5)
    data(2, _STRB | 0o204)
    label(CHOOSE)
    add(r4, r2, 0)
    beq(DONE)
    orr(r4, r6)
    lsl(r4, r4, 30)
    bne(BYTE)

    # What is left are whole words in both. One product serves two of a word's bytes.
    mov(r7, 255)
    lsl(r4, r7, 16)
    orr(r7, r4)
    label(WORD)
    sub(r2, 4)
    data(2, _LDR | 0o204)
    data(2, _LDR | 0o215)
    and_(r4, r7)
    and_(r5, r7)
    sub(r5, r5, r4)
    mul(r5, r3)
    lsl(r4, r4, 8)
    add(r4, r4, r5)
    lsr(r6, r4, 8)
    and_(r6, r7)  # bytes 0 and 2
    data(2, _LDR | 0o204)
    data(2, _LDR | 0o215)
    bic(r4, r7)
    bic(r5, r7)
    lsr(r5, r5, 8)
    mul(r5, r3)
    add(r5, r5, r4)
    lsr(r4, r4, 8)
    mul(r4, r3)
    sub(r5, r5, r4)
    bic(r5, r7)  # bytes 1 and 3
    orr(r5, r6)
    data(2, _STR | 0o205)
    cmp(r2, 0)
    bne(WORD)
    label(DONE)
    mov(r0, 0)


@micropython.asm_thumb
def add(r0, r1, r2, r3):  # target, source, size, amount
    sub(r2, 1)
    label(BYTE)
    data(2, _LDRB | 0o204)
    data(2, _LDRB | 0o215)
    mul(r5, r3)
    asr(r5, r5, 8)
    add(r4, r4, r5)
    cmp(r4, 255)
    bls(STORE)
    asr(r4, r4, 31)  # to 0 if negative, and else to 255
    mvn(r4, r4)
    label(STORE)
    data(2, _STRB | 0o204)
    sub(r2, 1)
    bpl(BYTE)
    mov(r0, 0)
