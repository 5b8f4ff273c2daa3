"""The viper twin of scatter_thumb, for RISC-V and CPython."""

from .._viper import const, micropython, object, ptr8, ptr16, ptr32

# The job
_HAS_MAP = const(0)  # without one, each cell is the pixel of its number
_N = const(1)  # pixels; a cell with a higher number is a hole
_FIRST = const(2)  # the first pixel's place
_STEP = const(3)
_START = const(4)  # in the source
_SOURCE_WIDTH = const(5)
_CELL = const(6)
_COUNT = const(7)  # at least 1


@micropython.viper
def scatter(pixels: ptr8, source: ptr8, cells: ptr16, job: ptr32) -> object:
    """Copy pixels to their cells. White stays dark if the source has none."""
    at = job[_START]
    step = job[_STEP]
    width = job[_SOURCE_WIDTH]
    for cell in range(job[_CELL], job[_CELL] + job[_COUNT]):
        index = cells[cell] if job[_HAS_MAP] else cell
        if index < job[_N]:
            place = job[_FIRST] + index * step
            pixels[place] = source[at]
            pixels[place + 1] = source[at + 1]
            pixels[place + 2] = source[at + 2]
            if not step & 1:
                pixels[place + 3] = source[at + 3] if width == 4 else 0
        at += width
