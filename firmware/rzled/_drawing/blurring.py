"""Blur, for pixels and for fields."""

from .._checks import check_int
from .._viper import micropython, object, ptr8, ptr16
from .field import Field
from .pixels import Pixels
from .targets import run_of, step_of

try:
    from .mix_kernels_thumb import smear
except (ImportError, SyntaxError):
    from .mix_kernels import smear

if False:
    from typing import Any

    from .targets import Target


def blur(target: "Target | Field", amount: int = 256) -> None:
    """At 256, each pixel gives a quarter to each neighbour: along rows, and then columns."""
    check_int("amount", amount, 0, 256)
    layout: Any = target.target if isinstance(target, Field) else target
    run = run_of(target)
    step, buf = 1 if isinstance(run, Field) else step_of(run), run.buf
    channels = abs(step)
    if hasattr(layout, "spans"):
        width, height, cells = layout.width, layout.height, layout.map
        _smear_grid(buf, len(buf), step, cells, height, width, width, 1, amount)
        _smear_grid(buf, len(buf), step, cells, width, 1, height, width, amount)
    elif isinstance(layout, Pixels):
        smear(buf, 0, len(buf), amount << 3 | channels)
    else:
        start = 0
        for lane in range(len(layout)):
            stop = start + len(layout[lane]) * channels
            smear(buf, start, stop, amount << 3 | channels)
            start = stop


@micropython.viper
def _smear_grid(
    values: ptr8,
    size: int,
    step: int,
    cells: ptr16,
    lines: int,
    line_stride: int,
    count: int,
    stride: int,
    amount: int,
) -> object:
    """Like the kernel smear(), for each line of a map. A hole ends a line as its edge does."""
    channels = step if step > 0 else 0 - step
    n = size // channels
    for channel in range(channels):
        first = channel if step > 0 else size - channels + channel
        for line in range(lines):
            cell = line * line_stride
            last = cell + (count - 1) * stride
            before = -1
            while cell <= last:
                index = cells[cell]
                if index < n:
                    own = values[first + index * step]
                    beyond = cells[cell + stride] if cell < last else n
                    slope = values[first + beyond * step] - own if beyond < n else 0
                    if before >= 0:
                        slope += before - own
                    values[first + index * step] = own + (slope * amount + 512 >> 10)
                    before = own
                else:
                    before = -1
                cell += stride
