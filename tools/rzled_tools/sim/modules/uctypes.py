"""MicroPython's `uctypes`: addresses, and structures in RAM or over registers."""

import struct as packing
from collections.abc import Mapping
from typing import Any, NamedTuple

from ..runtime import call, current
from ._support import buffer_of, to_word

LITTLE_ENDIAN, BIG_ENDIAN, NATIVE = range(3)
BF_POS, BF_LEN = 17, 22

# A descriptor is a small int, with its type in the top bits.
_TYPES = [(number - 16 * (number > 7)) << 27 for number in range(16)]
UINT8, INT8, UINT16, INT16, UINT32, INT32, UINT64, INT64 = _TYPES[:8]
BFUINT8, BFINT8, BFUINT16, BFINT16, BFUINT32, BFINT32, FLOAT32, FLOAT64 = _TYPES[8:]
VOID, SHORT, USHORT, LONGLONG, ULONGLONG = UINT8, INT16, UINT16, INT64, UINT64
INT = LONG = INT32
UINT = ULONG = UINT32
PTR, ARRAY = 1 << 29, -1 << 30
_FORMATS = "BbHhIiQqBBHHIIfd"
_BITFIELDS = range(8, 14)
_OFFSET_MASK = (1 << BF_POS) - 1


def addressof(buffer: Any, /) -> int:
    if isinstance(buffer, struct):
        return buffer._place.address
    buffer_of(buffer)
    return current().soc.ram.address_of(buffer)


def bytes_at(address: int, size: int, /) -> bytes:
    return bytes(bytearray_at(address, size))


def bytearray_at(address: int, size: int, /) -> memoryview:
    return current().soc.ram.view(to_word(address), size)


def sizeof(described: Any, layout: int = NATIVE, /) -> int:
    if isinstance(described, struct):
        described, layout = described._fields, described._place.layout
    size, alignment = _extent(described, layout)
    return size + -size % alignment if layout == NATIVE else size


def _extent(field: Any, layout: int) -> tuple[int, int]:
    """Its size without padding at the end, and its alignment."""
    if isinstance(field, int):
        return (packing.calcsize(_FORMATS[field >> 27 & 15]),) * 2
    if isinstance(field, Mapping):
        extents = [(_offset(part), *_extent(part, layout)) for part in field.values()]
        return max(at + size for at, size, _ in extents), max(step for *_, step in extents)
    if field[0] & PTR:
        return 4, 4
    count = field[1] & (1 << 27) - 1 if field[0] & ARRAY else 1
    return count * sizeof(field[-1], layout), _extent(field[-1], layout)[1]


def _offset(field: Any) -> int:
    return int(field & _OFFSET_MASK if isinstance(field, int) else field[0] & (1 << 29) - 1)


class _Place(NamedTuple):
    address: int
    layout: int

    def moved(self, offset: int) -> "_Place":
        return _Place(self.address + offset, self.layout)

    def get(self, field: Any) -> Any:
        place = self.moved(_offset(field))
        if isinstance(field, int):
            value = place.load(field)
            if field >> 27 & 15 not in _BITFIELDS:
                return value
            width = field >> BF_LEN & 31
            return value >> (field >> BF_POS & 31) & (1 << width) - 1
        if field[0] & PTR:
            return _Items(_Place(place.load(UINT32), self.layout), field[-1], None)
        if field[0] & ARRAY:
            return _Items(place, field[-1], field[1] & (1 << 27) - 1)
        return struct(place.address, field[1], self.layout)

    def set(self, field: Any, value: Any) -> None:
        if not isinstance(field, int):
            raise TypeError("can't assign to an aggregate")
        place = self.moved(_offset(field))
        if field >> 27 & 15 in _BITFIELDS:
            shift, mask = field >> BF_POS & 31, (1 << (field >> BF_LEN & 31)) - 1
            value = place.load(field) & ~(mask << shift) | (to_word(value) & mask) << shift
        place.store(field, value)

    def load(self, kind: int) -> Any:
        soc, code = call().soc, self._format(kind)
        step, addresses = self._accesses(code)
        data = b"".join(soc.read(at, step).to_bytes(step, "little") for at in addresses)
        return packing.unpack(code, data)[0]

    def store(self, kind: int, value: Any) -> None:
        soc, code = call().soc, self._format(kind)
        if code[1] not in "fd":
            to_word(value)
            code, value = code.upper(), value % 256 ** packing.calcsize(code)
        data = packing.pack(code, value)
        step, addresses = self._accesses(code)
        for at in addresses:
            soc.write(at, int.from_bytes(data[at - self.address :][:step], "little"), step)

    def _format(self, kind: int) -> str:
        return "<>"[self.layout == BIG_ENDIAN] + _FORMATS[kind >> 27 & 15]

    def _accesses(self, code: str) -> tuple[int, range]:
        size = packing.calcsize(code)
        step = min(size, 4)
        return step, range(self.address, self.address + size, step)


class _Items:
    """An array, or what a pointer points to."""

    def __init__(self, place: _Place, item: Any, count: int | None) -> None:
        self._place, self._count = place, count
        self._size = sizeof(item, place.layout)
        self._field = item & ~((1 << 27) - 1) if isinstance(item, int) else (0, item)

    def __getitem__(self, index: int) -> Any:
        return self._at(index).get(self._field)

    def __setitem__(self, index: int, value: Any) -> None:
        self._at(index).set(self._field, value)

    def _at(self, index: int) -> _Place:
        if self._count is not None and not 0 <= index < self._count:
            raise IndexError("struct: index out of range")
        return self._place.moved(index * self._size)


class struct:
    _place: _Place
    _fields: Mapping[str, Any]

    def __init__(self, address: int, fields: Mapping[str, Any], layout: int = NATIVE, /) -> None:
        vars(self).update(_place=_Place(to_word(address), layout), _fields=fields)

    def __getattr__(self, name: str) -> Any:
        if name.startswith("__"):
            raise AttributeError(name)
        return self._place.get(self._fields[name])

    def __setattr__(self, name: str, value: Any) -> None:
        self._place.set(self._fields[name], value)
