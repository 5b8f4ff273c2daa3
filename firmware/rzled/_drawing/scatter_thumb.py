"""scatter() for ARMv6-M. Its twin in scatter.py says what it does."""

from .._viper import const, micropython

# As in scatter
_HAS_MAP = const(0)
_N = const(1)
_FIRST = const(2)
_STEP = const(3)
_START = const(4)
_SOURCE_WIDTH = const(5)
_CELL = const(6)
_COUNT = const(7)

# The assembler lacks register offsets: `_LDRH | 0o123` is `ldrh r3, [r2, r1]`.
_LDRH = const(0x5A00)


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
