"""What Strip and Lanes share: their settings, and the life of a frame."""

import gc

from . import _load

if False:
    from typing import Any, Self

    from ._encoder import Encoder
    from ._sender import Sender
    from ._timing import Timing
    from .chips import Chip


def _setting(name: str) -> "Any":
    """A property that is kept as `name`, and changed through _settings."""

    def set(self: "Output", value: object) -> None:
        _load("rzled._settings").change(self, name, value)

    return property(lambda self: getattr(self, name), set)


class Output:
    _opened_before = False
    _gamma: float = 1.0
    _max_ma: "float | None" = None
    if False:
        _chip: Chip
        _order: str
        _dither: bool
        _white: tuple[int, ...]
        _encoder: Encoder
        _sender: Sender

        def _attach(
            self, pixels: memoryview, order: list[int], dither: bool, lengths: list[int]
        ) -> Encoder: ...

    chip = _setting("_chip")
    order = _setting("_order")
    dither = _setting("_dither")
    gamma = _setting("_gamma")
    white = _setting("_white")
    max_ma = _setting("_max_ma")

    def _open(self, *args: "Any") -> None:
        # Opening loads and drops much code. Left uncollected, that would push each output's
        # small objects further up the heap, until no large buffer fits between them.
        if Output._opened_before:
            gc.collect()
        Output._opened_before = True
        _load("rzled._opening").open_output(self, *args)

    @property
    def brightness(self) -> float:
        return self._brightness

    @brightness.setter
    def brightness(self, value: float) -> None:
        if not (isinstance(value, (int, float)) and 0 <= value <= 1):
            _load("rzled._checks").check_number("brightness", value, 0, 1)
        self._brightness = value
        self._encoder.scale(value, self._white)

    @property
    def timing(self) -> "Timing":
        return self._sender.timing

    @property
    def busy(self) -> bool:
        return self._sender.busy()

    @property
    def current_ma(self) -> float:
        """The estimate for the last frame, from the chip's idle and channel currents."""
        encoder, chip = self._encoder, self._chip
        total = (encoder.limiter or encoder).sum()
        return encoder.n * chip.idle_ma + total * chip.channel_ma / 255

    def show(self) -> None:
        """Snapshot the pixels and start sending them. Waits only for the frame before."""
        sender = self._sender
        sender.requests += 1
        # A callback's show() in the middle of this one must not restart DMA; it is sent here.
        if sender.requests == 1:
            try:
                while sender.requests:
                    sender.show()
                    sender.requests -= 1
            except BaseException:
                sender.requests = 0
                raise

    async def show_async(self) -> None:
        """Like show(), but yields instead of waiting; at least once, so other tasks get a turn."""
        import asyncio

        await asyncio.sleep_ms(0)
        while (slack_us := self._sender.slack_us()) > 0:
            await asyncio.sleep_ms(slack_us // 2000)
        self.show()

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
        return _load("rzled._selftest").selftest(self._sender)
