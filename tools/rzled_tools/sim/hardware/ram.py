"""Gives Python buffers addresses, so that DMA and mem32 reach their live contents."""

import struct
import sys
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from ..errors import Unsupported

BASE, END = 0x2000_0000, 0x4000_0000
_ITEMS = {1: struct.Struct("<B"), 2: struct.Struct("<H"), 4: struct.Struct("<I")}
_ALIGNMENT = 16  # as on MicroPython's heap
_FIRMWARE_BYTES = 0x4000
_TIDY_EVERY = 64  # new buffers


@dataclass
class _Region:
    start: int
    end: int
    owner: Any


class Ram:
    """Addresses outside every buffer read as zero and ignore writes."""

    def __init__(self, addresses_in_use: Callable[[], Iterable[int]]) -> None:
        self._addresses_in_use = addresses_in_use
        # As on a board, the firmware's own data comes before the heap.
        self._firmware = bytes(_FIRMWARE_BYTES)
        own = _Region(BASE, BASE + _FIRMWARE_BYTES, self._firmware)
        self._regions = {id(self._firmware): own}  # by the id of the owner
        self._last = _Region(0, 0, None)
        self._tidy_at = _TIDY_EVERY

    def address_of(self, buffer: Any) -> int:
        with memoryview(buffer) as view:
            owner = view.obj
            offset = 0 if owner is buffer else _host_address(view) - _host_address(owner)
        size = memoryview(owner).nbytes
        region = self._regions.get(id(owner))
        if region is None or region.end - region.start < size:
            if len(self._regions) >= self._tidy_at:
                self._forget_garbage()
            start = self._find_room(size)
            region = self._regions[id(owner)] = _Region(start, start + size, owner)
        return region.start + offset

    def read(self, address: int, size: int) -> int:
        region = self._region_at(address)
        try:
            return int(_ITEMS[size].unpack_from(region.owner, address - region.start)[0])
        except struct.error:  # the buffer ends within the item
            rest = memoryview(region.owner).cast("B")[address - region.start :]
            return int.from_bytes(rest, "little")

    def write(self, address: int, size: int, value: int) -> None:
        region = self._region_at(address)
        target = memoryview(region.owner).cast("B")[address - region.start :][:size]
        if not target.readonly:
            target[:] = value.to_bytes(4, "little")[: len(target)]

    def view(self, address: int, size: int) -> memoryview:
        region = self._region_at(address)
        if address + size > region.end:
            raise Unsupported(f"a view of {size} bytes at {address:#010x}, outside any one buffer,")
        return memoryview(region.owner).cast("B")[address - region.start :][:size]

    def _region_at(self, address: int) -> _Region:
        if not self._last.start <= address < self._last.end:
            found = (r for r in self._regions.values() if r.start <= address < r.end)
            self._last = next(found, None) or _Region(address, address, b"")
        return self._last

    def _find_room(self, size: int) -> int:
        start = BASE
        for region in sorted(self._regions.values(), key=lambda region: region.start):
            if start + size < region.start:
                break
            start = (region.end // _ALIGNMENT + 1) * _ALIGNMENT
        return start

    def _forget_garbage(self) -> None:
        # Buffers cannot be weakly referenced; two references are ours and getrefcount's own.
        in_use = list(self._addresses_in_use())
        self._regions = {
            key: region
            for key, region in self._regions.items()
            if sys.getrefcount(region.owner) > 2
            or any(region.start <= address <= region.end for address in in_use)
        }
        self._last = _Region(0, 0, None)
        self._tidy_at = len(self._regions) + _TIDY_EVERY


def _host_address(buffer: Any) -> int:
    return int(np.frombuffer(buffer, np.uint8).ctypes.data)
