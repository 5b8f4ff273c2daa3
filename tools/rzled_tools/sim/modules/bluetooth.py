"""MicroPython's `bluetooth`, as a peripheral that no central visits."""

import itertools
import uuid
from collections.abc import Iterable
from typing import Any

from ..runtime import call, stand_in
from ._support import KEEP, bytes_of

FLAG_READ, FLAG_WRITE_NO_RESPONSE, FLAG_WRITE, FLAG_NOTIFY, FLAG_INDICATE = 2, 4, 8, 16, 32


class UUID(bytes):
    def __new__(cls, value: Any, /) -> "UUID":
        if isinstance(value, str):
            value = uuid.UUID(value).bytes[::-1]
        return super().__new__(
            cls, value.to_bytes(2, "little") if isinstance(value, int) else value
        )


class BLE:
    def __init__(self) -> None:
        stand_in("Bluetooth").start_wifi()  # one radio serves both
        self._active = False
        self._config = {"mac": (0, b"\x02rzled"), "gap_name": b"MPY BTSTACK", "mtu": 23}
        self._values: dict[int, bytes] = {}

    def active(self, value: Any = KEEP, /) -> bool:
        self._active = self._active if value is KEEP else bool(value)
        return self._active

    def config(self, name: str | None = None, /, **settings: Any) -> Any:
        self._config |= settings
        return self._config.get(str(name))

    def gatts_register_services(self, services: Iterable[Any], /) -> tuple[tuple[int, ...], ...]:
        """A handle for each characteristic, and for each of its descriptors."""
        handles = itertools.count(1)
        counts = [sum(1 + sum(map(len, c[2:])) for c in service[1]) for service in services]
        return tuple(tuple(itertools.islice(handles, count)) for count in counts)

    def gatts_write(self, handle: int, data: Any, send_update: bool = False, /) -> None:
        self._values[handle] = bytes_of(data)

    def gatts_read(self, handle: int, /) -> bytes:
        return self._values.get(handle, b"")

    def irq(self, *_: Any, **__: Any) -> None:
        call()

    gap_advertise = gap_disconnect = gap_scan = gatts_notify = gatts_set_buffer = irq
