"""MicroPython cuts an int to the width of a buffer's items, where CPython raises."""

from array import array, typecodes
from typing import Any

from ._support import view_of

_BITS = {code: 8 * array(code).itemsize for code in typecodes if code in "bBhHiIlLqQ"}
_BUFFERS = frozenset((bytearray, array, memoryview))


def wrapped(value: Any, typecode: str = "B") -> Any:
    if typecode not in _BITS:
        return value
    if not isinstance(value, int):
        raise TypeError(f"can't convert {type(value).__name__} to int")
    lowest = -(1 << _BITS[typecode] - 1) if typecode.islower() else 0
    return (value - lowest) % (1 << _BITS[typecode]) + lowest


def new_bytearray(items: Any = 0, *encoding: str) -> bytearray:
    if not isinstance(items, int | str) and view_of(items) is None:
        items = map(wrapped, items)
    return bytearray(items, *encoding)


def wrapping(container: Any) -> Any:
    """What to store through: any container but a buffer is returned as it is."""
    return _Wrapping(container) if type(container) in _BUFFERS else container


class WrappingBytes(bytearray):
    def __setitem__(self, index: Any, value: Any) -> None:
        super().__setitem__(index, value & 0xFF if isinstance(value, int) else value)


class _Wrapping:
    __slots__ = ("_buffer",)

    def __init__(self, buffer: Any) -> None:
        self._buffer = buffer

    def __getitem__(self, index: Any) -> Any:
        return self._buffer[index]

    def __setitem__(self, index: Any, value: Any) -> None:
        try:
            self._buffer[index] = value
        except (ValueError, OverflowError):
            self._buffer[index] = wrapped(value, memoryview(self._buffer).format)

    def append(self, value: Any) -> None:
        self._buffer.append(wrapped(value, memoryview(self._buffer).format))
