"""What effects draw on: pixels, a shape, lanes or a matrix.

They are told apart by what they have, so that a program loads only the kinds that it makes.
"""

from .._checks import brief
from .pixels import Pixels, output_of, places_of

if False:
    from typing import Any

    from .lane_pixels import LanePixels
    from .matrix import Matrix

    Target = Pixels | LanePixels | Matrix


def run_of(target: "Any") -> "Any":
    """What holds the target's `buf`."""
    return target.pixels if hasattr(target, "spans") else target


def step_of(run: "Any") -> int:
    """The bytes from one pixel of a run to the next."""
    if isinstance(run, Pixels):
        return places_of(run).step
    if hasattr(run, "segment"):
        return places_of(run[0]).step
    raise TypeError(
        "pixels must be a Strip, Lanes, a lane, a segment, a Matrix or a Shape, not " + brief(run)
    )


def lengths_of(run: "Any") -> "list[int]":
    """Of each lane; other runs are one."""
    step_of(run)
    return [len(run)] if isinstance(run, Pixels) else [len(lane) for lane in run]


def cells_in(target: "Any") -> int:
    """Its pixels, and a matrix's holes."""
    return len(target.map) if hasattr(target, "spans") else sum(lengths_of(target))


def gamma_of(target: "Any") -> float:
    """That of the output which will show the target."""
    run = run_of(target)
    step_of(run)
    return getattr(output_of(run if isinstance(run, Pixels) else run[0]), "gamma", 1)


def is_planar(target: "Any") -> bool:
    """Whether it has two dimensions, as a matrix and a shape do."""
    return hasattr(target, "plane") or hasattr(target, "spans")


def check_matrix(target: "Any") -> "Matrix":
    if not hasattr(target, "spans"):
        raise TypeError("this effect draws on a Matrix(strip, width, height), not " + brief(target))
    return target


def rings_in(target: "Any") -> int:
    return target.plane.rings if hasattr(target, "plane") else 0


def spans_of(target: "Any") -> "list[tuple[int, int, int]]":
    """For each unbroken run of pixels in use: the first's index and byte, and the count."""
    run = run_of(target)
    step = step_of(run)
    n = len(run.buf) // abs(step)
    spans = [range(n)[start:stop] for start, stop in getattr(target, "spans", ((0, n),))]
    first = 0 if step > 0 else (1 - n) * step
    return [(span.start, first + span.start * step, len(span)) for span in spans]
