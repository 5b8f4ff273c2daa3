"""A stand-in for MicroPython's `neopixel` that keeps interrupts on and the pulses in spec."""

from ._loading import load as _load

if False:
    from collections.abc import Sequence
    from typing import Any

    from ._viper import micropython, object  # the compiler knows them; `*` must not hand them on

__all__ = ("NeoPixel",)


class NeoPixel:
    """`timing` is 1 for chips.COMMON, 0 for 400 kHz, or (T0H, T0L, T1H, T1L) in ns.

    `chip` picks another table instead. ORDER, not the chip, gives the colour order.
    """

    ORDER: "Sequence[int]" = (1, 0, 2, 3)  # where R, G, B and W go in a pixel of `buf`

    def __init__(
        self, pin: "Any", n: int, bpp: int = 3, timing: "Any" = 1, chip: "Any" = None
    ) -> None:
        shared = self._shared = _load(_import_shared_line)
        self.pin = pin
        self.n = n
        self.bpp = bpp
        self.buf: Any = bytearray(n * bpp)
        pins = shared.pin_range(pin, 1)
        if chip is None and not isinstance(timing, int):
            table: Any = tuple(timing)
        else:
            table = shared.get(_chip_name(timing) if chip is None else chip)
        frame = shared.Frame(pins, shared.waveform_for(table), self.buf)
        if not isinstance(table, tuple):
            solved = frame.waveform.timing
            timing = solved.t0h_ns, solved.t0l_ns, solved.t1h_ns, solved.t1l_ns
        self.timing = timing
        self._prepared = pin, _copy(timing), frame
        shared.line.prepare(frame)

    def __len__(self) -> int:
        return self.n

    @micropython.viper
    def __setitem__(self, index: object, colour: object) -> object:
        buf, order, bpp = self.buf, self.ORDER, self.bpp
        index *= bpp
        for channel in range(int(bpp)):
            buf[index + order[channel]] = colour[channel]

    def __getitem__(self, index: int) -> "tuple[int, ...]":
        buf, order, start = self.buf, self.ORDER, index * self.bpp
        return tuple([buf[start + order[channel]] for channel in range(self.bpp)])

    def fill(self, colour: "Sequence[int]") -> None:
        for channel in range(self.bpp):
            _fill_channel(self.buf, self.ORDER[channel], self.bpp, colour[channel])

    def write(self) -> None:
        """Send `buf`, and return once the LEDs have latched it."""
        pin, timing, frame = self._prepared
        # While nothing has changed this allocates nothing, so a hard interrupt handler may call it.
        if not (self.pin is pin and self.timing == timing and frame.holds(self.buf)):
            frame = self._prepare_anew()
        self._shared.line.write(frame)

    def _prepare_anew(self) -> "Any":
        shared = self._shared
        pin, timing, frame = self._prepared
        pins = frame.pins if self.pin is pin else shared.pin_range(self.pin, 1)
        if self.timing == timing:
            table = frame.waveform.table
        elif isinstance(self.timing, int):
            table = shared.get(_chip_name(self.timing))
        else:
            table = tuple(self.timing)
        frame = shared.Frame(pins, shared.waveform_for(table), self.buf)
        self._prepared = self.pin, _copy(self.timing), frame
        return frame


@micropython.viper
def _fill_channel(buf: object, at: object, bpp: object, value: object) -> object:
    """Not through a pointer, as `buf` may be whatever the program has put there."""
    end = len(buf)
    while at < end:
        buf[at] = value
        at += bpp


def _import_shared_line() -> "Any":
    from ._hardware import port, claiming
    from ._timing import timing, program, solver
    from ._outputs import shared_line

    return shared_line


def _chip_name(timing: int) -> str:
    return "COMMON" if timing else "WS2811_400K"


def _copy(timing: "Any") -> "Any":
    """A list may be changed in place."""
    return timing[:] if isinstance(timing, list) else timing
