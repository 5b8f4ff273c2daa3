"""Strips on consecutive pins, sent in step by one state machine."""

from .._checks import check_int
from .._drawing.lane_pixels import LanePixels
from .._loading import load
from ..chips import Chip, get
from .output import Output, load_sending, packing_for

if False:
    from collections.abc import Sequence
    from typing import Any

    from machine import Pin

    from .._drawing.pixels import Colour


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
        auto_white: bool = False,
        max_ma: "float | None" = None,
        invert: bool = False,
        skew_ns: int = 0,
        sm: "int | None" = None,
    ) -> None:
        check_int("count", count, 1, 32)
        lengths = list(n) if isinstance(n, (tuple, list, range)) else [n] * count
        if len(lengths) != count:
            raise ValueError("n has %d lengths for %d lanes" % (len(lengths), count))
        with packing_for(n, True):
            encoder_type = load(_import_lane_encoder)
            sender_type, opening = load_sending()
            wiring = opening.checked_wiring(
                first_pin,
                lengths,
                True,
                get(chip),
                order,
                fps,
                dither,
                auto_white,
                invert,
                skew_ns,
                sm,
            )
            timing = opening.solve_for(wiring)
            look = opening.Look(brightness, gamma, white, max_ma)
            encoder = opening.encoder_for(wiring, look, encoder_type)
            LanePixels.__init__(self, encoder.drawn, encoder.channels, wiring.lengths, self)
            Output.__init__(self, sender_type(wiring, encoder), look)
            opening.start(self._sender, timing)


def _import_lane_encoder() -> "Any":
    try:
        from .._encoding import lane_kernels_thumb
    except (ImportError, SyntaxError):
        from .._encoding import lane_kernels
    from .._encoding.lane_encoder import LaneEncoder

    return LaneEncoder
