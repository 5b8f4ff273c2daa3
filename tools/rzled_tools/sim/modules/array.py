"""The host's `array`, with the board's 32-bit longs."""

from array import array as host_array
from collections.abc import Iterator
from typing import Any

from ._wrapping import wrapped


class _Factory(type):
    def __call__(cls, typecode: str, items: Any = (), /) -> Any:
        typecode = {"l": "i", "L": "I"}.get(typecode, typecode)
        items = list(items) if isinstance(items, Iterator) else items
        try:
            return host_array(typecode, items)
        except OverflowError:
            return host_array(typecode, [wrapped(item, typecode) for item in items])

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, host_array)


class array(metaclass=_Factory):
    pass
