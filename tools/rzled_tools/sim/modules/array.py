"""The host's `array`, with the board's 32-bit longs."""

from array import array as host_array
from typing import Any


class _Factory(type):
    def __call__(cls, typecode: str, *items: Any) -> Any:
        return host_array({"l": "i", "L": "I"}.get(typecode, typecode), *items)

    def __instancecheck__(cls, value: object) -> bool:
        return isinstance(value, host_array)


class array(metaclass=_Factory):
    pass
