"""A stand-in for MicroPython's `neopixel` that keeps interrupts on and the pulses in spec."""

from . import chips
from ._claiming import pin_range, rivals
from ._encoder import Encoder
from ._port import RP2350, Pin, freq, mem32
from ._solver import solve
from ._starting import new_sender, start
from ._viper import const

if False:
    from collections.abc import Sequence
    from typing import Any

    from ._timing import Timing

_RESET_NS = const(300_000)
_GPIO_FUNCTION_PIO0 = const(6)
_CACHED_TIMINGS = const(8)

# write() blocks, so one state machine serves any number of objects and pins, and none of them
# needs closing. It stays with the last that wrote.
_sender: "Any" = None
_queue: "list[tuple[int, Any, Any]]" = []
_timings: "dict[Any, tuple[chips.Chip, Timing]]" = {}


class NeoPixel:
    """`timing` is 1 for chips.COMMON, 0 for 400 kHz, or (T0H, T0L, T1H, T1L) in ns.

    `chip` picks another table instead. ORDER, not the chip, gives the colour order.
    """

    ORDER: "Sequence[int]" = (1, 0, 2, 3)  # where R, G, B and W go in a pixel of `buf`

    def __init__(
        self, pin: "Any", n: int, bpp: int = 3, timing: "Any" = 1, chip: "Any" = None
    ) -> None:
        number = pin_range(pin, 1)[0]
        self.pin = pin
        self.n = n
        self.bpp = bpp
        self.buf: Any = bytearray(n * bpp)
        self._table = _table_for(timing) if chip is None else chips.get(chip)
        solved = _solved(self._table)[1]
        if chip is not None or isinstance(timing, int):
            timing = solved.t0h_ns, solved.t0l_ns, solved.t1h_ns, solved.t1l_ns
        self.timing = self._own_timing = timing
        self._known_pin = pin, number
        if not rivals(range(number, number + 1)):
            Pin(number, Pin.OUT, value=0)

    def __len__(self) -> int:
        return self.n

    def __setitem__(self, index: int, colour: "Sequence[int]") -> None:
        buf, order, start = self.buf, self.ORDER, index * self.bpp
        for channel in range(self.bpp):
            buf[start + order[channel]] = colour[channel]

    def __getitem__(self, index: int) -> "tuple[int, ...]":
        buf, order, start = self.buf, self.ORDER, index * self.bpp
        return tuple([buf[start + order[channel]] for channel in range(self.bpp)])

    def fill(self, colour: "Sequence[int]") -> None:
        buf, bpp = self.buf, self.bpp
        for channel in range(bpp):
            value = colour[channel]
            for at in range(self.ORDER[channel], len(buf), bpp):
                buf[at] = value

    def write(self) -> None:
        """Send `buf`, and return once the LEDs have latched it."""
        if self._known_pin[0] is not self.pin:
            self._known_pin = self.pin, pin_range(self.pin, 1)[0]
        own = self.timing is self._own_timing and not isinstance(self.timing, list)
        table = self._table if own else _table_for(self.timing)
        data = self.buf if isinstance(self.buf, bytearray) and not _queue else bytes(self.buf)
        _queue.append((self._known_pin[1], table, data))
        # A callback's write() that interrupts this one is sent from here, right afterwards.
        if len(_queue) == 1:
            try:
                while _queue:
                    _send(*_queue[0])
                    _queue.pop(0)
            finally:
                _queue.clear()


def _send(pin: int, table: "Any", data: "Any") -> None:
    if data:
        sender = _sender_for(pin, table, data)
        sender.encoder.pixels = data
        sender.show()
        sender.wait()


def _table_for(timing: "Any") -> "Any":
    if isinstance(timing, int):
        return "COMMON" if timing else "WS2811_400K"
    return tuple(timing)


def _solved(table: "Any") -> "tuple[chips.Chip, Timing]":
    """`table` is a chip, its name, or four times in ns."""
    key = table, freq()
    if key not in _timings:
        if len(_timings) >= _CACHED_TIMINGS:
            _timings.clear()
        chip = _chip_around(table) if isinstance(table, tuple) else chips.get(table)
        _timings[key] = chip, solve(chip, key[1])
    return _timings[key]


def _chip_around(times_ns: "tuple[int, ...]") -> chips.Chip:
    """Windows of one width around the times, so that the largest margin is the least error."""
    if len(times_ns) != 4 or not 0 < times_ns[0] < times_ns[2] or min(times_ns) <= 0:
        raise ValueError(
            "timing must be (T0H, T0L, T1H, T1L) in ns, with T0H < T1H, not %r" % (times_ns,)
        )
    slack_ns = min(200, (times_ns[2] - times_ns[0]) // 2, min(times_ns))
    windows = [(ns - slack_ns, ns + slack_ns) for ns in times_ns]
    names = "t0h_ns", "t0l_ns", "t1h_ns", "t1l_ns"
    return chips.Chip("timing", reset_ns=_RESET_NS, **dict(zip(names, windows)))


def _sender_for(pin: int, table: "Any", data: "Any") -> "Any":
    global _sender
    chip, timing = _solved(table)
    if _sender:
        if _sender.dma and _sender.timing is timing and _sender.encoder.rows == len(data):
            # Programs call Pin(n, Pin.OUT) again, which takes the pin from the PIO.
            function = mem32[_sender.gpio_ctrl_at] & 31
            if _sender.pins[0] == pin and function == _GPIO_FUNCTION_PIO0 + (_sender.id >> 2):
                return _sender
        _sender.close()
    _sender = new_sender(range(pin, pin + 1), chip, {}, False, None)
    _sender.gpio_ctrl_at = (0x4002_8004 if RP2350 else 0x4001_4004) + 8 * pin
    encoder = Encoder(data, [0])  # every byte is a pixel of one channel, sent as it is
    encoder.scale(1, (255,))
    start(_sender, encoder, timing)
    return _sender
