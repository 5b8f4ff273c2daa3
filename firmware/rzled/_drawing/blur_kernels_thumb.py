"""Blur for ARMv6-M. The twins in blur_kernels.py say what they do."""

from .._viper import const, micropython

# As in matrix
_WIDTH = const(0)
_HEIGHT = const(1)
_N = const(2)

# The assembler lacks register offsets: `_LDRB | 0o123` is `ldrb r3, [r2, r1]`.
_LDRB = const(0x5C00)


@micropython.asm_thumb
def smear(r0, r1, r2, r3):  # values, start, stop, amount_channels
    add(r2, r2, r0)
    add(r0, r0, r1)
    mov(r1, 7)
    and_(r1, r3)  # channels
    lsr(r3, r3, 3)
    sub(r2, r2, r1)  # the last pixel
    mov(r7, r1)
    label(CHANNEL)
    push({r0, r7})
    ldrb(r4, [r0, 0])  # before
    mov(r5, r4)  # own
    label(PIXEL)
    mov(r6, r5)  # after
    cmp(r0, r2)
    bcs(LAST)
    data(2, _LDRB | 0o106)
    label(LAST)
    add(r4, r4, r6)
    sub(r4, r4, r5)
    sub(r4, r4, r5)
    mul(r4, r3)
    asr(r4, r4, 9)
    add(r4, 1)
    asr(r4, r4, 1)
    add(r4, r4, r5)
    strb(r4, [r0, 0])
    mov(r4, r5)
    mov(r5, r6)
    mov(r7, r0)
    add(r0, r0, r1)
    cmp(r7, r2)
    bcc(PIXEL)
    pop({r0, r7})
    add(r0, 1)
    sub(r7, 1)
    bne(CHANNEL)
    mov(r0, 0)


@micropython.asm_thumb
def smear_grid(r0, r1, r2, r3):  # values, cells, grid, amount_step
    mov(r4, r8)
    mov(r5, r9)
    mov(r6, r10)
    mov(r7, r11)
    push({r4, r5, r6, r7})
    ldr(r7, [r2, 4 * _N])
    mov(r11, r7)
    lsr(r4, r3, 4)
    mov(r9, r4)  # amount
    mov(r4, 15)
    and_(r3, r4)
    sub(r3, 4)
    mov(r10, r3)  # step
    bpl(CHANNEL)
    neg(r3, r3)
    sub(r7, 1)
    mul(r7, r3)
    add(r0, r0, r7)

    label(CHANNEL)  # r3 counts them
    mov(r8, r0)  # the first pixel's value
    ldr(r4, [r2, 4 * _HEIGHT])
    ldr(r6, [r2, 4 * _WIDTH])
    lsl(r5, r6, 1)
    mov(r7, 2)
    bl(LINES)
    ldr(r4, [r2, 4 * _WIDTH])
    ldr(r6, [r2, 4 * _HEIGHT])
    mov(r5, 2)
    lsl(r7, r4, 1)
    bl(LINES)
    add(r0, 1)
    sub(r3, 1)
    bne(CHANNEL)
    b(DONE)

    # r4 lines, r5 bytes of the map apart; each of r6 cells, r7 bytes apart
    label(LINES)
    push({r0, r1, r2, r3})
    mov(r12, r7)
    label(LINE)
    push({r1, r4, r5, r6})
    mov(r4, 0)  # the address of the value to change; 0 for a hole
    mov(r5, 0)  # the slope before it
    label(CELL)
    mov(r3, 0)  # the address of the next
    sub(r6, 1)
    bmi(CHANGE)
    ldrh(r7, [r1, 0])
    mov(r0, r12)
    add(r1, r1, r0)
    mov(r0, r11)
    cmp(r7, r0)
    bcs(CHANGE)
    mov(r3, r10)
    mul(r3, r7)
    mov(r0, r8)
    add(r3, r3, r0)
    label(CHANGE)
    cmp(r4, 0)
    beq(NEXT)
    ldrb(r7, [r4, 0])
    add(r2, r3, 0)
    beq(SLOPE)
    ldrb(r2, [r3, 0])
    sub(r2, r2, r7)
    label(SLOPE)
    sub(r5, r2, r5)
    mov(r0, r9)
    mul(r5, r0)
    asr(r5, r5, 9)
    add(r5, 1)
    asr(r5, r5, 1)
    add(r5, r5, r7)
    strb(r5, [r4, 0])
    mov(r5, r2)
    label(NEXT)
    mov(r4, r3)
    cmp(r6, 0)
    bpl(CELL)
    pop({r1, r4, r5, r6})
    add(r1, r1, r5)
    sub(r4, 1)
    bne(LINE)
    pop({r0, r1, r2, r3})
    bx(lr)

    label(DONE)
    pop({r4, r5, r6, r7})
    mov(r8, r4)
    mov(r9, r5)
    mov(r10, r6)
    mov(r11, r7)
    mov(r0, 0)
