"""`onewire`, with one thermometer on the bus."""

from typing import Any

from ..runtime import stand_in


class OneWireError(Exception):
    pass


class OneWire:
    def __init__(self, pin: Any) -> None:
        stand_in("1-Wire")

    def scan(self) -> list[bytearray]:
        return [bytearray(b"\x28rzledsi")]
