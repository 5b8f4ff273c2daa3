"""The kernels of a plain strip for ARMv6-M. Their twins in kernels.py say what they do."""

from .._viper import const, micropython

# The assembler lacks register offsets. The three octal digits ORed in are the registers:
# `_LDRB | 0o123` is `ldrb r3, [r2, r1]`.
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
    cmp(r4, 3)
    bne(PIXEL)

    push({r0, r1})  # with three channels, eight pixels at a time save a quarter of the cycles
    add(r0, r0, r5)
    add(r1, r1, r5)
    b(MORE_EIGHTS)
    label(EIGHT)
    ldrb(r6, [r1, 0])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 0])
    ldrb(r6, [r1, 3])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 3])
    ldrb(r6, [r1, 6])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 6])
    ldrb(r6, [r1, 9])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 9])
    ldrb(r6, [r1, 12])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 12])
    ldrb(r6, [r1, 15])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 15])
    ldrb(r6, [r1, 18])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 18])
    ldrb(r6, [r1, 21])
    data(2, _LDRB | 0o626)
    strb(r6, [r0, 21])
    add(r0, 24)
    add(r1, 24)
    label(MORE_EIGHTS)
    add(r5, 24)
    bmi(EIGHT)
    sub(r5, 24)  # one to eight are left
    pop({r0, r1})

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
