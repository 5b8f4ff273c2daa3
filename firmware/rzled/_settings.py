"""The colour settings that a plain strip leaves at their defaults."""

from ._checks import check_number
from ._pixels import Pixels

if False:
    from typing import Any

    from ._output import Output


def set_gamma(output: "Output", gamma: float) -> None:
    output._gamma = check_number("gamma", gamma, 0.1, 10)
    curve = output._encoder.curve
    gamma = float(gamma)
    scale = 0xFF00 / 255**gamma
    for value in range(1, 255):
        curve[value] = round(scale * value**gamma)


def set_white(output: "Output", white: "Any") -> None:
    channels = output._encoder.channels
    balance = (255,) * channels
    if white is not None:
        pixel = Pixels(memoryview(bytearray(channels)), channels)
        pixel[0] = white
        # A balance of three channels leaves the fourth as it is, rather than dark.
        given = 3 + (white > 0xFFFFFF) if isinstance(white, int) else len(white)
        balance = pixel[0][:given] + balance[given:]
    output._white = balance


def set_max_ma(output: "Output", max_ma: "float | None") -> None:
    limiter = None
    if max_ma is not None:
        from ._limiter import Limiter

        limiter = Limiter(output._encoder, output.chip, max_ma)
    output._encoder.limiter = limiter
    output._max_ma = max_ma
