"""Strips on consecutive pins, sent in step by one state machine."""

from .._checks import check_int
from .._drawing.lane_pixels import LanePixels
from .._loading import parts
from ..chips import get
from .output import Output

if False:
    from collections.abc import Sequence

    from machine import Pin

    from .._drawing.pixels import Colour
    from ..chips import Chip


class Lanes(LanePixels, Output):
    def __init__(
        self,
        first_pin: "int | str | Pin",
        count: int,
        n: "int | Sequence[int]",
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
        check_int("count", count, 1, 32)
        lengths = list(n) if isinstance(n, (tuple, list, range)) else [n] * count
        if len(lengths) != count:
            raise ValueError("n has %d lengths for %d lanes" % (len(lengths), count))
        encoder_type = parts.lane_encoder.LaneEncoder
        opening = parts.tidy_opening
        wiring = opening.checked_wiring(
            first_pin, lengths, True, get(chip), order, fps, dither, invert, skew_ns, sm
        )
        timing = opening.solve_for(wiring)
        look = opening.Look(brightness, gamma, white, max_ma)
        encoder = opening.encoder_for(wiring, look, encoder_type)
        LanePixels.__init__(self, encoder.pixels, encoder.channels, wiring.lengths)
        Output.__init__(self, opening.Sender(wiring, encoder), look)
        opening.start(self._sender, timing)
