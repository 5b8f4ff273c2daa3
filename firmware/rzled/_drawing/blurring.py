"""Blur, for pixels and for fields."""

from .._checks import check_int
from .field import Field
from .pixels import Pixels
from .targets import run_of, step_of

try:
    from .blur_kernels_thumb import smear, smear_grid
except (ImportError, SyntaxError):
    from .blur_kernels import smear, smear_grid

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
        smear_grid(buf, layout.map, layout.grid, amount << 4 | step + 4)
    elif isinstance(layout, Pixels):
        smear(buf, 0, len(buf), amount << 3 | channels)
    else:
        start = 0
        for lane in range(len(layout)):
            stop = start + len(layout[lane]) * channels
            smear(buf, start, stop, amount << 3 | channels)
            start = stop
