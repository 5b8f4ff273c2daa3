"""One chain of LEDs on one pin."""

from ._encoder import Encoder
from ._output import Output
from ._pixels import Pixels

if False:
    from machine import Pin

    from ._pixels import Colour
    from .chips import Chip


class Strip(Pixels, Output):
    def __init__(
        self,
        pin: "int | str | Pin",
        n: int,
        chip: "Chip | str" = "COMMON",
        *,
        order: "str | None" = None,
        fps: "float | str | None" = None,
        brightness: float = 1.0,
        gamma: float = 1.0,
        white: "Colour | None" = None,
        dither: bool = False,
        max_ma: "float | None" = None,
        invert: bool = False,
        skew_ns: int = 0,
        sm: "int | None" = None,
    ) -> None:
        options = order, fps, brightness, gamma, white, dither, max_ma, invert, skew_ns, sm
        self._open(pin, [n], False, chip, options)

    def _attach(
        self, pixels: memoryview, order: "list[int]", dither: bool, lengths: "list[int]"
    ) -> Encoder:
        encoder = Encoder(pixels, order, dither)
        Pixels.__init__(self, pixels, len(order))
        return encoder

    # Finding it in a base class would add a seventh to the time of every assignment.
    __setitem__ = Pixels.__setitem__  # type: ignore[has-type]
