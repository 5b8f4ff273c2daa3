"""`machine.Pin`."""

import itertools
from types import SimpleNamespace
from typing import Any, ClassVar, Self

from ..hardware.gpio import SIO
from ..models import PIN_COUNT
from ..runtime import call, current
from ._support import KEEP, Irq, irq, to_int

_RADIO_PINS = 3  # numbered on from the GPIOs here
_FUNCTIONS = {1: "SPI", 2: "UART", 3: "I2C", 4: "PWM", 6: "PIO0", 7: "PIO1", 8: "PIO2"}


def _cpu_names() -> dict[str, int]:
    radio = range(_RADIO_PINS if current().model.wifi else 0)
    return {f"GPIO{n}": n for n in range(PIN_COUNT)} | {
        f"EXT_GPIO{n}": PIN_COUNT + n for n in radio
    }


def _board_names() -> dict[str, int]:
    names = {f"GP{n}": n for n in (*range(23), 26, 27, 28)}
    if not current().model.wifi:
        return names | {"GP25": 25, "LED": 25}
    return names | {f"WL_GPIO{n}": PIN_COUNT + n for n in range(_RADIO_PINS)} | {"LED": PIN_COUNT}


class _Names:
    """`Pin.board` and `Pin.cpu`, which depend on the board that is open."""

    def __set_name__(self, owner: type, name: str) -> None:
        self._names = _board_names if name == "board" else _cpu_names

    def __get__(self, *_: object) -> SimpleNamespace:
        return SimpleNamespace(**{name: Pin._numbered(n) for name, n in self._names().items()})


class Pin:
    IN, OUT, OPEN_DRAIN, ALT = range(4)
    PULL_UP, PULL_DOWN = 1, 2
    IRQ_FALLING, IRQ_RISING = 4, 8
    ALT_SPI, ALT_UART, ALT_I2C, ALT_PWM, ALT_SIO, ALT_PIO0, ALT_PIO1 = range(1, 8)
    board, cpu = _Names(), _Names()
    __slots__ = ("_id",)
    _id: int
    _all: ClassVar[dict[int, Any]] = {}

    def __new__(cls, id: Any, /, *args: Any, **options: Any) -> Self:
        self = cls._numbered(_find(id))
        if args or options:
            self.init(*args, **options)
        return self

    @classmethod
    def _numbered(cls, number: int) -> Self:
        self: Self = cls._all.setdefault(number, super().__new__(cls))
        self._id = number
        return self

    def __repr__(self) -> str:
        runtime, pin = current(), self._id
        if pin >= PIN_COUNT:
            mode = "OUT" if f"radio pin {pin}" in runtime.state else "IN"
            return f"Pin(EXT_GPIO{pin - PIN_COUNT}, mode={mode})"
        gpio = runtime.soc.gpio
        pulls = "|".join(itertools.compress(("PULL_UP", "PULL_DOWN"), runtime.soc.pulls(pin)))
        pull = pulls and f", pull={pulls}"
        if (function := gpio.ctrl[pin] & 31) != SIO:
            return f"Pin(GPIO{pin}, mode=ALT{pull}, alt={_FUNCTIONS.get(function, function)})"
        mode = ("IN", "OUT")[gpio.sio.directions >> pin & 1]
        return f"Pin(GPIO{pin}, mode={'OPEN_DRAIN' if pin in runtime.open_drain else mode}{pull})"

    def init(
        self, mode: Any = None, pull: Any = None, *, value: Any = None, alt: int = SIO
    ) -> None:
        runtime, pin = call(), self._id
        if pin >= PIN_COUNT:
            self._init_radio_pin(mode, pull, value, alt)
            return
        if mode is not None:
            runtime.open_drain.discard(pin)
            if to_int(mode) == Pin.OPEN_DRAIN:
                runtime.open_drain.add(pin)
                self._set("values", False)
                self._set("directions", value is not None and not value)
            elif mode in (Pin.IN, Pin.OUT):
                if mode == Pin.OUT and value is not None:
                    self._set("values", bool(value))
                self._set("directions", mode == Pin.OUT)
            elif alt not in runtime.soc.gpio.drivers and alt not in range(Pin.ALT_SPI, SIO):
                raise ValueError(f"invalid pin af: {alt}")
            runtime.soc.set_function(pin, SIO if 0 <= mode < Pin.ALT else alt)
        pulls = 0 if pull is None else to_int(pull)
        runtime.soc.set_pulls(pin, bool(pulls & Pin.PULL_UP), bool(pulls & Pin.PULL_DOWN))

    def value(self, value: Any = KEEP, /) -> int | None:
        runtime, pin = call(), self._id
        if pin >= PIN_COUNT:
            runtime.start_wifi()
            if value is KEEP:
                return int(runtime.state.get(f"radio pin {pin}", 0))
            runtime.state[f"radio pin {pin}"] = bool(value)
        elif value is KEEP:
            if not runtime.soc.gpio.driven >> pin & 1:
                runtime.inputs.pin_reads[pin] += 1
            return runtime.soc.gpio.levels_now() >> pin & 1
        elif pin in runtime.open_drain:
            self._set("directions", not value)
        else:
            self._set("values", bool(value))
        return None

    __call__ = value

    def on(self) -> None:
        self.value(1)

    def off(self) -> None:
        self.value(0)

    high, low = on, off

    def toggle(self) -> None:
        runtime = current()
        if self._id >= PIN_COUNT or self._id in runtime.open_drain:
            self.value(not self.value())
        else:
            self.value(not runtime.soc.gpio.sio.values >> self._id & 1)

    def irq(self, handler: Any = KEEP, trigger: int = 12, hard: bool = False) -> Irq:
        gpio, pin = call().soc.gpio, gpio_number(self)
        seen = gpio.levels_now() >> pin & 1
        if handler and handler is not KEEP:
            current().inputs.irq_pins.add(pin)

        def take() -> int:
            nonlocal seen
            before, seen = seen, gpio.levels_now() >> pin & 1
            return trigger & (Pin.IRQ_RISING if seen else Pin.IRQ_FALLING) * (seen != before)

        return irq(("pin", pin), self, take, handler, hard)

    def _init_radio_pin(self, mode: Any, pull: Any, value: Any, alt: int) -> None:
        if pull is not None:
            raise ValueError("pulls are not supported for external pins")
        if alt != SIO:
            raise ValueError("alternate functions are not supported for external pins")
        if mode == Pin.OUT:
            self.value(self.value() if value is None else value)
        elif mode not in (None, Pin.IN):
            raise ValueError("only Pin.OUT and Pin.IN are supported for this pin")

    def _set(self, word: str, on: bool) -> None:
        soc = current().soc
        sio = soc.gpio.sio
        setattr(sio, word, getattr(sio, word) & ~(1 << self._id) | on << self._id)
        soc.pads_changed()


def _find(pin: Any) -> int:
    if isinstance(pin, Pin):
        return pin._id
    if isinstance(pin, str):
        number = (_cpu_names() | _board_names()).get(pin)
        if number is None:
            raise ValueError(f'unknown named pin "{pin}"')
        return number
    if isinstance(pin, int) and not isinstance(pin, bool) and 0 <= to_int(pin) < PIN_COUNT:
        return pin
    raise ValueError("invalid pin")


def gpio_number(pin: Any) -> int:
    number = _find(pin)
    if number >= PIN_COUNT:
        raise ValueError("expecting a regular GPIO Pin")
    return number
