"""The kernels of a plain strip for ARMv6-M. Their twins in _kernels say what they do."""

from ._viper import const, micropython

# The assembler lacks register offsets. The three octal digits ORed in are the registers:
# `_LDRB | 0o123` is `ldrb r3, [r2, r1]`.
_LDR = const(0x5800)
_LDRB = const(0x5C00)
_LDRH = const(0x5A00)
_STRB = const(0x5400)

# Byte offsets in the job.
_START_AT = const(0)
_STOP_AT = const(4)
_CHANNELS_AT = const(8)
_OFFSET_AT = const(12)
_ORDER_AT = const(16)
_SCALES_AT = const(32)


@micropython.asm_thumb
def encode(r0, r1, r2, r3):  # wire, pixels, tables, job
    ldr(r4, [r3, _CHANNELS_AT])
    ldr(r5, [r3, _START_AT])
    ldr(r6, [r3, _STOP_AT])
    sub(r5, r5, r6)
    mul(r5, r4)
    mov(r12, r5)  # the first pixel's place, counted back from the end
    mul(r6, r4)
    add(r1, r1, r6)
    add(r0, r0, r6)
    ldr(r6, [r3, _OFFSET_AT])
    add(r0, r0, r6)
    mov(r7, r4)  # channels left

    label(CHANNEL)
    push({r1})
    ldr(r6, [r3, _ORDER_AT])
    add(r1, r1, r6)
    mov(r5, r12)
    label(PIXEL)
    data(2, _LDRB | 0o516)
    data(2, _LDRB | 0o626)
    data(2, _STRB | 0o506)
    add(r5, r5, r4)
    bmi(PIXEL)
    pop({r1})
    add(r0, 1)
    add(r2, 128)
    add(r2, 128)
    add(r3, 4)
    sub(r7, 1)
    bne(CHANNEL)
    mov(r0, 0)


@micropython.asm_thumb
def tabulate(r0, r1, r2):  # tables, curve, job
    ldr(r3, [r2, _CHANNELS_AT])
    mov(r7, 1)
    lsl(r7, r7, 23)  # half a step
    label(CHANNEL)
    ldr(r4, [r2, _SCALES_AT])
    mov(r5, 255)
    label(VALUE)
    lsl(r6, r5, 1)
    data(2, _LDRH | 0o616)
    mul(r6, r4)
    add(r6, r6, r7)
    lsr(r6, r6, 24)
    data(2, _STRB | 0o506)
    sub(r5, 1)
    bpl(VALUE)
    add(r0, 128)
    add(r0, 128)
    add(r2, 4)
    sub(r3, 1)
    bne(CHANNEL)
    mov(r0, 0)


@micropython.asm_thumb
def repeat(r0, r1, r2):  # pixels, size, channels
    # Twelve bytes hold whole pixels and whole words, so from there on a word can be copied at
    # a time, once the place is aligned.
    add(r1, r1, r0)  # the end
    sub(r5, r1, 4)  # the last place for a word
    mov(r6, r0)
    add(r6, 12)  # the first
    add(r0, r0, r2)
    neg(r2, r2)
    mov(r3, 12)
    neg(r3, r3)
    b(CHOOSE)

    label(WORD)
    data(2, _LDR | 0o304)
    str(r4, [r0, 0])
    add(r0, 4)
    label(MORE_WORDS)
    cmp(r0, r5)
    bls(WORD)
    b(MORE_BYTES)

    label(BYTE)
    data(2, _LDRB | 0o204)
    strb(r4, [r0, 0])
    add(r0, 1)
    label(CHOOSE)
    cmp(r0, r6)
    bcc(MORE_BYTES)
    lsl(r4, r0, 30)
    beq(MORE_WORDS)
    label(MORE_BYTES)
    cmp(r0, r1)
    bcc(BYTE)
    mov(r0, 0)
