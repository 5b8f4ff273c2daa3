"""A stream's kernels for ARMv6-M. The twins in ../stream.py say what they do."""

# The assembler lacks these. The octal digits ORed in are the registers:
# `_LDRB | 0o123` is `ldrb r3, [r2, r1]`, and `_UXTB | 0o12` is `uxtb r2, r1`.
_LDRB = const(0x5C00)
_LDRH = const(0x5A00)
_STRB = const(0x5400)
_UXTB = const(0xB2C0)
_LOAD_FOUR = const(0xC9F0)  # ldmia r1!, {r4-r7}
_STORE_FOUR = const(0xC0F0)  # stmia r0!, {r4-r7}

# The job of scatter()
_HAS_MAP = const(0)
_N = const(1)
_FIRST = const(2)
_STEP = const(3)
_START = const(4)
_SOURCE_WIDTH = const(5)
_CELL = const(6)
_COUNT = const(7)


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


@micropython.viper
def copy(target: ptr8, at: int, source: ptr8, start: int, count: int) -> object:
    move(int(target) + at, int(source) + start, count)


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


@micropython.asm_thumb
def scatter(r0, r1, r2, r3):  # pixels, source, cells, job
    ldr(r4, [r3, 4 * _FIRST])
    add(r0, r0, r4)
    ldr(r4, [r3, 4 * _START])
    add(r1, r1, r4)
    ldr(r6, [r3, 4 * _CELL])
    ldr(r7, [r3, 4 * _COUNT])
    add(r7, r7, r6)

    label(CELL)
    mov(r4, r6)
    ldr(r5, [r3, 4 * _HAS_MAP])
    cmp(r5, 0)
    beq(INDEX)
    lsl(r4, r6, 1)
    data(2, _LDRH | 0o424)
    label(INDEX)
    ldr(r5, [r3, 4 * _N])
    cmp(r4, r5)
    bcs(NEXT)
    ldr(r5, [r3, 4 * _STEP])
    mul(r4, r5)
    add(r4, r4, r0)
    lsl(r5, r5, 31)
    bne(COLOUR)  # an odd step has no white
    ldr(r5, [r3, 4 * _SOURCE_WIDTH])
    sub(r5, 3)
    beq(WHITE)
    ldrb(r5, [r1, 3])
    label(WHITE)
    strb(r5, [r4, 3])
    label(COLOUR)
    ldrb(r5, [r1, 0])
    strb(r5, [r4, 0])
    ldrb(r5, [r1, 1])
    strb(r5, [r4, 1])
    ldrb(r5, [r1, 2])
    strb(r5, [r4, 2])
    label(NEXT)
    ldr(r5, [r3, 4 * _SOURCE_WIDTH])
    add(r1, r1, r5)
    add(r6, 1)
    cmp(r6, r7)
    bne(CELL)
    mov(r0, 0)
