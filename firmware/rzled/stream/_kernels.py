"""Viper twins of _kernels_thumb, for RISC-V and CPython."""

from .._viper import micropython, object, ptr8


@micropython.viper
def copy(target: ptr8, at: int, source: ptr8, start: int, count: int) -> object:
    """`target[at : at + count] = source[start : start + count]`, which would allocate."""
    for index in range(count):
        target[at + index] = source[start + index]


@micropython.viper
def add_to_sums(data: ptr8, start: int, stop: int, sums: ptr8) -> object:
    """Take at least one byte into AWA's three sums. `sums[3]` counts the bytes so far."""
    first = sums[0]
    second = sums[1]
    third = sums[2]
    index = sums[3]
    while start < stop:
        first += data[start]
        if first >= 255:
            first -= 255
        second += first
        if second >= 255:
            second -= 255
        third += data[start] ^ index
        if third >= 255:
            third -= 255
        index = index + 1 & 255
        start += 1
    sums[0] = first
    sums[1] = second
    sums[2] = third
    sums[3] = index
