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


@micropython.viper
def smear(values: ptr8, start: int, stop: int, amount_channels: int) -> object:
    """Blur a line. The last argument is `amount << 3 | channels`: assembly takes only four."""
    amount = amount_channels >> 3
    channels = amount_channels & 7
    for channel in range(channels):
        at = start + channel
        before = values[at]
        while at < stop:
            own = values[at]
            after = values[at + channels] if at + channels < stop else own
            values[at] = own + ((before + after - 2 * own) * amount + 512 >> 10)
            before = own
            at += channels
