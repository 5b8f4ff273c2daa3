"""The kernel of fill() for ARMv6-M. Its twin in repeat.py says what it does."""

from .._viper import const, micropython

# The assembler lacks register offsets: `_LDRB | 0o123` is `ldrb r3, [r2, r1]`.
_LDR = const(0x5800)
_LDRB = const(0x5C00)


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
