"""An output's kernels for ARMv6-M. The twins in ../strip.py say what they do."""

# The assembler lacks register offsets. The three octal digits ORed in are the registers:
# `_LDRB | 0o123` is `ldrb r3, [r2, r1]`.
_LDRB = const(0x5C00)
_LDRH = const(0x5A00)
_STRB = const(0x5400)
_LDR = const(0x5800)
_STR = const(0x5000)
_ADD_R12 = const(0x4460)  # ORed with the register to add it to
_ADD_LR_R7 = const(0x44BE)

# Byte offsets in the job.
_START_AT = const(0)
_STOP_AT = const(4)
_CHANNELS_AT = const(8)
_OFFSET_AT = const(12)
_ORDER_AT = const(16)
_SCALES_AT = const(32)
_THRESHOLD_AT = const(48)
_PIXEL_STEP_AT = const(52)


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


@micropython.asm_thumb
def dither(r0, r1, r2, r3):  # target, pixels, curve, job
    ldr(r7, [r3, _PIXEL_STEP_AT])
    mov(r12, r7)
    mov(r4, 0)
    mov(lr, r4)  # the sum
    ldr(r4, [r3, _CHANNELS_AT])
    ldr(r5, [r3, _START_AT])
    mul(r7, r5)
    ldr(r6, [r3, _THRESHOLD_AT])
    add(r6, r6, r7)  # the first pixel's threshold
    ldr(r7, [r3, _STOP_AT])
    sub(r5, r5, r7)
    mul(r5, r4)  # its place, counted back from the end
    mul(r7, r4)
    add(r1, r1, r7)
    add(r0, r0, r7)
    ldr(r7, [r3, _OFFSET_AT])
    add(r0, r0, r7)
    mov(r7, r4)  # channels left

    label(CHANNEL)
    push({r1, r3, r5, r6, r7})
    ldr(r7, [r3, _ORDER_AT])
    add(r1, r1, r7)
    ldr(r3, [r3, _SCALES_AT])
    label(PIXEL)
    lsl(r6, r6, 8)
    lsr(r6, r6, 8)
    data(2, _LDRB | 0o517)
    lsl(r7, r7, 1)
    data(2, _LDRH | 0o727)
    mul(r7, r3)
    add(r7, r7, r6)
    lsr(r7, r7, 24)
    data(2, _STRB | 0o507)
    data(2, _ADD_LR_R7)
    data(2, _ADD_R12 | 6)
    add(r5, r5, r4)
    bmi(PIXEL)
    pop({r1, r3, r5, r6, r7})
    add(r0, 1)
    add(r3, 4)
    sub(r7, 1)
    bne(CHANNEL)
    mov(r0, lr)


@micropython.asm_thumb
def dithered_sum(r0, r1, r2):  # pixels, curve, job
    ldr(r7, [r2, _PIXEL_STEP_AT])
    mov(r12, r7)
    ldr(r4, [r2, _CHANNELS_AT])
    ldr(r5, [r2, _STOP_AT])
    mul(r5, r4)
    add(r0, r0, r5)
    neg(r5, r5)  # the first pixel's place, counted back from the end
    ldr(r6, [r2, _THRESHOLD_AT])
    mov(r3, 0)
    mov(lr, r3)  # the sum
    mvn(r3, r3)
    lsr(r3, r3, 8)  # a threshold's bits
    mov(r7, r4)  # channels left

    label(CHANNEL)
    push({r0, r2, r5, r6, r7})
    ldr(r7, [r2, _ORDER_AT])
    add(r0, r0, r7)
    ldr(r2, [r2, _SCALES_AT])
    label(PIXEL)
    and_(r6, r3)
    data(2, _LDRB | 0o507)
    lsl(r7, r7, 1)
    data(2, _LDRH | 0o717)
    mul(r7, r2)
    add(r7, r7, r6)
    lsr(r7, r7, 24)
    data(2, _ADD_LR_R7)
    data(2, _ADD_R12 | 6)
    add(r5, r5, r4)
    bmi(PIXEL)
    pop({r0, r2, r5, r6, r7})
    add(r2, 4)
    sub(r7, 1)
    bne(CHANNEL)
    mov(r0, lr)


@micropython.asm_thumb
def tally(r0, r1, r2):  # counts, pixels, job
    ldr(r4, [r2, _CHANNELS_AT])
    lsl(r5, r4, 10)
    mov(r6, 0)
    label(CLEAR)
    sub(r5, 4)
    data(2, _STR | 0o506)
    bne(CLEAR)
    ldr(r5, [r2, _STOP_AT])
    sub(r5, 1)
    mul(r5, r4)  # the last pixel's place
    mov(r3, r4)  # channels left

    label(CHANNEL)
    push({r1, r5})
    ldr(r7, [r2, _ORDER_AT])
    add(r1, r1, r7)
    label(PIXEL)
    data(2, _LDRB | 0o517)
    lsl(r7, r7, 2)
    data(2, _LDR | 0o706)
    add(r6, 1)
    data(2, _STR | 0o706)
    sub(r5, r5, r4)
    bpl(PIXEL)
    pop({r1, r5})
    mov(r7, 1)
    lsl(r7, r7, 10)
    add(r0, r0, r7)
    add(r2, 4)
    sub(r3, 1)
    bne(CHANNEL)
    mov(r0, 0)


@micropython.asm_thumb
def tallied_sum(r0, r1, r2):  # counts, curve, job
    mov(r7, 1)
    lsl(r7, r7, 23)
    mov(r12, r7)  # half a step
    mov(r3, 0)  # the sum
    ldr(r7, [r2, _CHANNELS_AT])

    label(CHANNEL)
    push({r7})
    ldr(r4, [r2, _SCALES_AT])
    mov(r5, 0)
    label(VALUE)
    data(2, _LDRH | 0o516)
    mul(r6, r4)
    data(2, _ADD_R12 | 6)
    lsr(r6, r6, 24)
    ldr(r7, [r0, 0])
    mul(r6, r7)
    add(r3, r3, r6)
    add(r0, 4)
    add(r5, 2)
    lsr(r6, r5, 9)
    beq(VALUE)
    pop({r7})
    add(r2, 4)
    sub(r7, 1)
    bne(CHANNEL)
    mov(r0, r3)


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
