"""The viper twins of blur_kernels_thumb, for RISC-V and CPython. Amounts count 256ths."""

from .._viper import const, micropython, object, ptr8, ptr16, ptr32

# As in matrix
_WIDTH = const(0)
_HEIGHT = const(1)
_N = const(2)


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


@micropython.viper
def smear_grid(values: ptr8, cells: ptr16, grid: ptr32, amount_step: int) -> object:
    """Blur each row of a map, and then each column. A hole ends a line as its edge does.

    The last argument is `amount << 4 | step + 4`.
    """
    amount = amount_step >> 4
    step = (amount_step & 15) - 4
    channels = step if step > 0 else 0 - step
    width = grid[_WIDTH]
    n = grid[_N]
    for turn in range(2 * channels):
        first = (turn >> 1) + (0 if step > 0 else (n - 1) * channels)
        is_down = turn & 1
        stride = width if is_down else 1
        for line in range(width if is_down else grid[_HEIGHT]):
            cell = line if is_down else line * width
            last = cell + ((grid[_HEIGHT] if is_down else width) - 1) * stride
            slope_before = 0
            while cell <= last:
                index = cells[cell]
                beyond = cells[cell + stride] if cell < last else n
                if index < n:
                    own = values[first + index * step]
                    slope = values[first + beyond * step] - own if beyond < n else 0
                    change = (slope - slope_before) * amount + 512 >> 10
                    values[first + index * step] = own + change
                    slope_before = slope
                cell += stride
