"""Checking and storing the settings that seldom change."""

from math import exp, log

from ._checks import check_number
from ._pixels import Pixels

if False:
    from typing import Any

    from ._output import Output


def change(output: "Output", name: str, value: "Any") -> None:
    setters: Any = {"_gamma": set_gamma, "_white": set_white, "_max_ma": set_max_ma}
    if name not in setters:
        raise AttributeError("%s is fixed; open the output again to change it" % name[1:])
    setters[name](output, value)
    output.brightness = output.brightness  # which rebuilds the tables


def set_gamma(output: "Output", gamma: float) -> None:
    output._gamma = check_number("gamma", gamma, 0.1, 10)
    curve = output._encoder.curve
    # The boot ROM has exp and log, which makes them faster than a power; doubling is faster yet.
    offset, doubled = log(0xFF00) - gamma * log(255), 2**gamma
    for value in range(1, 255, 2):
        level = exp(offset + gamma * log(value))
        while value < 255:
            curve[value] = round(level)
            level *= doubled
            value *= 2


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

        limiter = Limiter(output._encoder, output._chip, max_ma)
    output._encoder.limiter = limiter
    output._max_ma = max_ma
