"""What Strip and Lanes share: their options, and the life of a frame."""

from . import chips
from ._checks import check_int, check_number, check_order
from ._pixels import Pixels
from ._solver import solve

if False:
    from typing import Any

    from typing_extensions import Self

    from ._encoder import Encoder
    from ._pixels import Colour
    from ._solver import Timing
    from .chips import Chip

_MAX_PIXELS = 500_000  # far beyond any board's RAM; it keeps the kernels' sums within 32 bits


class Output:
    def _open(
        self,
        first_pin: "Any",
        lengths: "list[int]",
        lanes: bool,
        chip: "Chip | str",
        order: "str | None",
        fps: "float | str | None",
        brightness: float,
        gamma: float,
        white: "Colour | None",
        dither: bool,
        max_ma: "float | None",
        invert: bool,
        skew_ns: int,
        sm: "int | None",
    ) -> None:
        # Imported here, so that the package imports on a PC before a simulated board exists.
        from machine import freq

        from ._port import pin_range
        from ._sender import Sender

        pins = pin_range(first_pin, len(lengths))
        self._chip = table = chips.get(chip)
        self._order = order = table.order if order is None else check_order(order)
        channels = len(order)
        self._skew_ns = skew_ns

        def plan(clock_hz: int) -> "Timing":
            rows = max(lengths)
            return solve(
                table, clock_hz, rows, fps=fps, channels=channels, lanes=lanes, skew_ns=skew_ns
            )

        timing = plan(freq())
        try:
            pixels = memoryview(bytearray(sum(lengths) * channels))
            self._encoder = encoder = self._attach(pixels, ["RGBW".index(c) for c in order])
            if dither:
                from ._dither import Dither

                encoder.dither = Dither(encoder)
        except MemoryError:
            raise MemoryError("not enough RAM for %d pixels" % sum(lengths))
        self._white = (255,) * channels
        self._gamma = 1.0
        self.brightness = brightness
        self.gamma = gamma
        self.white = white
        self.max_ma = max_ma
        self._sender = Sender(encoder, pins, plan, timing, table.delay_ns, bool(invert), sm)
        self._sender.output = self

    def _attach(self, pixels: memoryview, order: "list[int]") -> "Encoder":
        raise NotImplementedError

    def show(self) -> None:
        """Snapshot the pixels and start sending them. Waits only for the frame before."""
        self._sender.show()

    async def show_async(self) -> None:
        """Like show(), but yields instead of waiting; at least once, so other tasks get a turn."""
        import asyncio

        await asyncio.sleep_ms(0)
        while (slack_us := self._sender.slack_us()) > 0:
            await asyncio.sleep_ms(max(slack_us // 1000 - 1, 0))
        self._sender.show()

    @property
    def busy(self) -> bool:
        return self._sender.busy()

    def wait(self) -> None:
        """Return once the last LED has latched."""
        self._sender.wait()

    def close(self) -> None:
        """Finish the frame and free the hardware. The line stays idle and the LEDs lit."""
        self._sender.close()

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def selftest(self) -> bool:
        """Time the pulses on the pin with a spare state machine, and print the verdict."""
        from ._selftest import selftest

        return selftest(self._sender, self._chip, self._skew_ns)

    @property
    def chip(self) -> "Chip":
        return self._chip

    @property
    def order(self) -> str:
        return self._order

    @property
    def timing(self) -> "Timing":
        return self._sender.timing

    @property
    def brightness(self) -> float:
        return self._brightness

    @brightness.setter
    def brightness(self, brightness: float) -> None:
        self._brightness = check_number("brightness", brightness, 1)
        self._encoder.set_scales(brightness, self._white)

    @property
    def gamma(self) -> float:
        return self._gamma

    @gamma.setter
    def gamma(self, gamma: float) -> None:
        if check_number("gamma", gamma, 10, 0.1) != self._gamma:
            self._encoder.set_gamma(gamma)
            self._gamma = gamma

    @property
    def white(self) -> "Any":
        """What full white is sent as, to balance the channels."""
        return self._white

    @white.setter
    def white(self, white: "Any") -> None:
        channels = len(self._order)
        balance = (255,) * channels
        if white is not None:
            pixel = Pixels(memoryview(bytearray(channels)), channels)
            pixel[0] = white
            # A balance of three channels leaves the fourth as it is, rather than dark.
            given = 3 + (white > 0xFFFFFF) if isinstance(white, int) else len(white)
            balance = pixel[0][:given] + balance[given:]
        self._white = balance
        self._encoder.set_scales(self._brightness, balance)

    @property
    def max_ma(self) -> "float | None":
        limiter = self._encoder.limiter
        return limiter.max_ma if limiter else None

    @max_ma.setter
    def max_ma(self, max_ma: "float | None") -> None:
        encoder = self._encoder
        if max_ma is None:
            encoder.limiter = None
        else:
            from ._limiter import Limiter

            encoder.limiter = Limiter(encoder, self._chip, max_ma)
        encoder.stale = True

    @property
    def current_ma(self) -> float:
        """The estimate for the last frame, from the chip's idle and channel currents."""
        encoder, chip = self._encoder, self._chip
        total = encoder.limiter.sent_total if encoder.limiter else None
        if total is None:
            total = encoder.sent_total()
        return encoder.count * chip.idle_ma + total * chip.channel_ma / 255


def check_length(n: object) -> int:
    return check_int("n", n, 1, _MAX_PIXELS)
