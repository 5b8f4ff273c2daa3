"""One chain of LEDs on one pin."""

from .._drawing.pixels import Pixels
from .._encoding.encoder import Encoder
from ..chips import Chip, get
from .output import Output, load_sending, packing_for

if False:
    from machine import Pin

    from .._drawing.pixels import Colour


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
        auto_white: bool = False,
        max_ma: "float | None" = None,
        invert: bool = False,
        skew_ns: int = 0,
        sm: "int | None" = None,
    ) -> None:
        with packing_for(n, False):
            sender_type, opening = load_sending()
            wiring = opening.checked_wiring(
                pin, [n], False, get(chip), order, fps, dither, auto_white, invert, skew_ns, sm
            )
            timing = opening.solve_for(wiring)
            look = opening.Look(brightness, gamma, white, max_ma)
            encoder = opening.encoder_for(wiring, look, Encoder)
            Pixels.__init__(self, encoder.drawn, encoder.channels, False, self)
            Output.__init__(self, sender_type(wiring, encoder), look)
            opening.start(self._sender, timing)

    # Finding it in a base class would add a seventh to the time of every assignment.
    __setitem__ = Pixels.__setitem__
