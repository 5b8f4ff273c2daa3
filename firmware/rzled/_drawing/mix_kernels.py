"""The viper twins of mix_kernels_thumb, for RISC-V and CPython. Amounts count 256ths."""

from .._viper import micropython, object, ptr8


@micropython.viper
def blend(target: ptr8, source: ptr8, size: int, amount: int) -> object:
    for at in range(size):
        target[at] = target[at] + ((source[at] - target[at]) * amount >> 8)


@micropython.viper
def add(target: ptr8, source: ptr8, size: int, amount: int) -> object:
    for at in range(size):
        value = target[at] + (source[at] * amount >> 8)
        target[at] = 0 if value < 0 else 255 if value > 255 else value
