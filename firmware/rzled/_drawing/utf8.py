"""Walks through an encoded string.

Walking through the string itself would add each letter to MicroPython's table of names for good.
Encoding copies nothing there.
"""

from .._viper import micropython, ptr8


@micropython.viper
def code_at(data: ptr8, at: int) -> int:
    """The number of the letter that starts there."""
    first = data[at]
    if first < 0x80:
        return first
    more = 1 if first < 0xE0 else 2 if first < 0xF0 else 3
    code = first & 0x3F >> more
    for place in range(more):
        code = code << 6 | data[at + 1 + place] & 0x3F
    return code


@micropython.viper
def next_at(data: ptr8, at: int) -> int:
    """Where the letter after it starts."""
    first = data[at]
    return at + (1 if first < 0x80 else 2 if first < 0xE0 else 3 if first < 0xF0 else 4)
