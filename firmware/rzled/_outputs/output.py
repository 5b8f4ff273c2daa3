"""What Strip and Lanes share: their settings, and the calls that send."""

from .._checks import check_number
from .._encoding.encoder import import_levels, import_limiter
from .._loading import Packing, load

if False:
    from typing import Any, Self

    from .._drawing.pixels import Colour
    from .._timing.timing import Timing
    from .opening import Look
    from .sender import Sender


def _fixed(name: str) -> "Any":
    """A property of the wiring."""

    def refuse(self: "Output", value: object) -> None:
        raise AttributeError("%s is fixed; open the output again to change it" % name)

    return property(lambda self: getattr(self._sender.wiring, name), refuse)


class Output:
    def __init__(self, sender: "Sender", look: "Look") -> None:
        self._sender, self._encoder = sender, sender.encoder
        self._show = sender.show
        self.undimmed, self._gamma, self._max_ma = look.brightness, look.gamma, look.max_ma
        self.dimmer: object = None  # who has set the brightness by dim(), if not the user

    chip = _fixed("chip")
    order = _fixed("order")
    dither = _fixed("dither")
    auto_white = _fixed("auto_white")

    @property
    def brightness(self) -> float:
        return self._encoder.level / 0x10000 if self.dimmer else self.undimmed

    @brightness.setter
    def brightness(self, value: float) -> None:
        self._encoder.set_level(int(check_number("brightness", value, 0, 1) * 0x10000))
        self.undimmed, self.dimmer = value, None

    def dim(self, dimmer: object, level: int, budget_cut: int) -> None:
        """How a Light sets `brightness`, in 65536ths, until the user sets that again.

        It also cuts the current limit, or nothing would get darker for as long as that bites.
        """
        self._encoder.set_level(level, budget_cut)
        self.dimmer = dimmer

    @property
    def gamma(self) -> float:
        return self._gamma

    @gamma.setter
    def gamma(self, value: float) -> None:
        self._encoder.set_curve(load(import_levels).curve(value))
        self._gamma = value

    @property
    def white(self) -> "Colour | None":
        return self._encoder.white

    @white.setter
    def white(self, value: "Colour | None") -> None:
        self._encoder.set_white(load(import_levels).balance(value, self._encoder.channels))

    @property
    def max_ma(self) -> "float | None":
        return self._max_ma

    @max_ma.setter
    def max_ma(self, value: "float | None") -> None:
        encoder = self._encoder
        limiter = None if value is None else load(import_limiter)(encoder, self.chip, value)
        encoder.set_limiter(limiter)
        self._max_ma = value

    @property
    def timing(self) -> "Timing":
        return self._sender.timing

    @property
    def busy(self) -> bool:
        return self._sender.busy()

    @property
    def current_ma(self) -> float:
        """The estimate for the last frame, from the chip's idle and channel currents."""
        encoder, chip = self._encoder, self.chip
        total = (encoder.limiter or encoder).sum()
        return encoder.n * chip.idle_ma + total * chip.channel_ma / 255

    def show(self) -> None:
        """Snapshot the pixels and start sending them. Waits only for the frame before."""
        self._show()

    async def show_async(self) -> None:
        """Like show(), but yields instead of waiting; at least once, so other tasks get a turn."""
        import asyncio

        await asyncio.sleep_ms(0)
        while (slack_us := self._sender.slack_us()) > 0:
            await asyncio.sleep_ms(slack_us // 2000)
        self.show()

    def check_open(self) -> None:
        """For a Receiver, whose first show() may come much later."""
        self._sender.check_open()

    def wait(self) -> None:
        """Return once the last LED has latched."""
        self._sender.wait()

    def close(self) -> None:
        """Finish the frame and free the hardware. The line stays idle and the LEDs lit."""
        self._sender.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        self.close()

    def selftest(self) -> bool:
        """Time the pulses on the pin with a spare state machine, and print the verdict."""
        self._sender.follow_clock()
        selftest = load(_import_selftest, keep=False)
        return selftest.report(self._sender, self._sender.in_turn(selftest.measure, self._sender))


_is_first = True


def packing_for(n: object, lanes: bool) -> Packing:
    """Without it, 16 lanes with dither, or 26 pins, find no room for their buffers.

    Short strips do without, and so does a first strip, which has the heap to itself.
    """
    global _is_first
    is_first, _is_first = _is_first, False
    return Packing(lanes or (isinstance(n, int) and n >= 500 and not is_first))


def load_sending() -> "tuple[type[Sender], Any]":
    """The class Sender, and the module `opening`. These need a board, so they load only now."""
    sender = load(_import_sender)
    return sender.Sender, load(sender.import_opening, keep="source")


def _import_sender() -> "Any":
    from .._hardware import port
    from .._timing import timing
    from . import sender

    return sender


def _import_selftest() -> "Any":
    from .._hardware import claiming, stopwatch
    from . import selftest

    return selftest
