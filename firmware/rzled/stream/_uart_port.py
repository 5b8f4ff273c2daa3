"""Frames from a UART, which stays its owner's."""

import utime

from .._viper import const

if False:
    from typing import Any

    from machine import UART

    from ._serial import SerialParser

_CHUNK = const(512)
ticks_ms: "Any" = utime.ticks_ms


class UartPort:
    def __init__(self, parser: "SerialParser", uart: "UART") -> None:
        self._parser, self._uart = parser, uart
        self._chunk = bytearray(_CHUNK)

    def receive(self) -> bool:
        waiting = self._uart.any()
        if waiting:
            count = self._uart.readinto(self._chunk, min(waiting, _CHUNK))
            self._parser.feed(self._chunk, count or 0, ticks_ms())
        else:
            self._parser.wait(ticks_ms())
        return waiting > 0

    def close(self) -> None:
        pass
