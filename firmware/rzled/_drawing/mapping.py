"""Putting a stream's pixels on a matrix, row by row, or on a lane or a segment."""

from .._viper import array, const, micropython, object, ptr32
from .pixels import output_of, places_of

try:
    from .scatter_thumb import scatter
except (ImportError, SyntaxError):
    from .scatter import scatter

if False:
    from typing import Any

# As in scatter
_START = const(4)
_SOURCE_WIDTH = const(5)
_CELL = const(6)
_COUNT = const(7)


class Mapping:
    """It takes `count` pixels, holes included. `output` is what shows them."""

    def __init__(self, target: "Any") -> None:
        is_grid = hasattr(target, "spans")
        run = target.pixels if is_grid else target.segment()
        places = places_of(run)
        self._buf, self._cells = run.buf, target.map if is_grid else run.buf
        self.count, self.channels = len(target.map if is_grid else run), abs(places.step)
        self.output, self.fill = output_of(run), target.fill
        self._job = array("i", [is_grid, len(places), places.start, places.step, 0, 0, 0, 0])

    @micropython.viper  # or its frame would come from the heap
    def put(self, data: object, start: int, width: int, cell: int, count: int) -> object:
        """So many pixels of `width` bytes, which must lie within both `data` and the target."""
        job = ptr32(self._job)
        job[_START] = start
        job[_SOURCE_WIDTH] = width
        job[_CELL] = cell
        job[_COUNT] = count
        if count:
            scatter(self._buf, data, self._cells, self._job)
