"""Work on parts of buffers without allocating. Nothing here checks bounds: callers do."""

from .._viper import micropython, object, ptr8

try:
    from ._kernels_thumb import add_to_sums, move

    @micropython.viper
    def copy(target: ptr8, at: int, source: ptr8, start: int, count: int) -> object:
        move(int(target) + at, int(source) + start, count)

except (ImportError, SyntaxError):
    from ._kernels import add_to_sums, copy  # noqa: F401


@micropython.viper
def clear(buffer: ptr8, start: int, stop: int) -> object:
    while start < stop:
        buffer[start] = 0
        start += 1


@micropython.viper
def matches(data: ptr8, start: int, pattern: ptr8, count: int) -> bool:
    while count:
        count -= 1
        if data[start + count] != pattern[count]:
            return False
    return True


@micropython.viper
def convert(target: ptr8, width: int, source: ptr8, start: int, pixels: int) -> object:
    """Copy RGB pixels to a `width` of 4 bytes with no white, or RGBW pixels to one of 3."""
    at = 0
    for _ in range(pixels):
        target[at] = source[start]
        target[at + 1] = source[start + 1]
        target[at + 2] = source[start + 2]
        if width == 4:
            target[at + 3] = 0
        at += width
        start += 7 - width
