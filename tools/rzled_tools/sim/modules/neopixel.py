"""MicroPython's stock `neopixel`.

It sends no reset, and frames stay apart only because setting pixels is slow. So that takes
the time here that it does on an emulated RP2040 at 125 MHz.
"""

from collections.abc import Sequence
from typing import Any

from ..runtime import current
from ._support import to_word
from .machine import bitstream

_GET_CYCLES, _SET_CYCLES, _FILL_CYCLES = 17_500, 10_000, 2_400  # for each pixel
_TIMINGS_NS = ((800, 1700, 1600, 900), (400, 850, 800, 450))  # 400 and 800 kHz


class NeoPixel:
    ORDER = (1, 0, 2, 3)

    def __init__(self, pin: Any, n: int, bpp: int = 3, timing: Any = 1) -> None:
        self.pin, self.n, self.bpp, self.buf = pin, n, bpp, bytearray(n * bpp)
        pin.init(pin.OUT)
        self.timing = _TIMINGS_NS[bool(timing)] if isinstance(timing, int) else timing

    def __len__(self) -> int:
        return self.n

    def __getitem__(self, index: int) -> tuple[int, ...]:
        _take_cycles(_GET_CYCLES)
        return tuple(self.buf[index * self.bpp + place] for place in self.ORDER[: self.bpp])

    def __setitem__(self, index: int, colour: Sequence[int]) -> None:
        for channel, place in enumerate(self.ORDER[: self.bpp]):
            self.buf[index * self.bpp + place] = to_word(colour[channel]) & 0xFF
        _take_cycles(_SET_CYCLES)

    def fill(self, colour: Sequence[int]) -> None:
        for channel, place in enumerate(self.ORDER[: self.bpp]):
            count = len(self.buf[place :: self.bpp])
            self.buf[place :: self.bpp] = bytes([to_word(colour[channel]) & 0xFF]) * count
        _take_cycles(_FILL_CYCLES * self.n)

    def write(self) -> None:
        bitstream(self.pin, 0, self.timing, self.buf)


def __getattr__(name: str) -> Any:
    if name == "Neopixel":
        raise ImportError(
            "the built-in neopixel has NeoPixel. Neopixel is in the neopixel.py of the "
            "pi_pico_neopixel library: put that file beside the script"
        )
    raise AttributeError(f"module 'neopixel' has no attribute '{name}'")


def _take_cycles(cycles: int) -> None:
    runtime = current()
    runtime.cpu.spend(cycles * 10**9 // runtime.soc.clock.hz)
