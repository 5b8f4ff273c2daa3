"""What a person does to the board: buttons and knobs, and which of them the program minds."""

from collections import Counter

from .cpu import Alarms
from .hardware.soc import Soc

KNOB_PINS = range(26, 30)
_KNOB_AT_REST = 0.5


class Inputs:
    def __init__(self, soc: Soc, alarms: Alarms) -> None:
        self._soc, self._alarms = soc, alarms
        self._presses: list[tuple[int, int, int | None]] = []  # pin, start and end in ns
        self._positions: dict[int, float] = {}
        self.pin_reads: Counter[int] = Counter()
        self.irq_pins: set[int] = set()
        self.knobs_read: set[int] = set()

    def press(self, pin: int, start_ns: int, end_ns: int | None) -> None:
        self._presses.append((pin, start_ns, end_ns))
        self._update_buttons()
        for time_ns in (start_ns, end_ns):  # at each alarm, interrupts look at their pins
            if time_ns is not None:
                self._alarms.add(time_ns, self._update_buttons)

    def turn(self, pin: int, position: float, time_ns: int) -> None:
        if time_ns <= self._soc.clock.now_ns:
            self._positions[pin] = position
        else:
            self._alarms.add(time_ns, lambda: self._positions.update({pin: position}))

    def position(self, pin: int) -> float:
        return self._positions.get(pin, _KNOB_AT_REST)

    def _update_buttons(self) -> None:
        now_ns = self._soc.clock.now_ns
        self._presses = [press for press in self._presses if press[2] is None or press[2] > now_ns]
        down = {pin for pin, start_ns, _ in self._presses if start_ns <= now_ns}
        self._soc.gpio.pressed = sum(1 << pin for pin in down)
        self._soc.pads_changed()
