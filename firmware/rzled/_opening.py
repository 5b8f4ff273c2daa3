"""Opening a Strip or Lanes: everything is checked before any pin or register changes."""

import gc

from . import chips
from ._checks import check_int, check_order
from ._claiming import pin_range, rivals
from ._port import freq, ports
from ._settings import set_gamma, set_max_ma, set_white
from ._solver import solve
from ._starting import leave, new_sender, start
from ._viper import const

if False:
    from typing import Any

    from ._encoder import Encoder
    from ._output import Output

_MAX_PIXELS = const(500_000)  # far beyond any board's RAM; keeps the kernels' sums in 32 bits


def open_output(
    output: "Output", pin: "Any", lengths: "list[Any]", lanes: bool, chip: "Any", options: "Any"
) -> None:
    order, fps, brightness, gamma, white, dither, max_ma, invert, skew_ns, sm = options
    try:
        pins = pin_range(pin, len(lengths))
        for n in lengths:
            check_int("n", n, 1, _MAX_PIXELS)
        output._chip = chip = chips.get(chip)
        output._dither = bool(dither)
        output._order = order = chip.order if order is None else check_order(order)
        wishes: Any = {
            "pixels": max(lengths),
            "fps": fps,
            "channels": len(order),
            "lanes": lanes,
            "skew_ns": skew_ns,
        }
        timing = solve(chip, freq(), **wishes)
        places = ["RGBW".index(channel) for channel in order]
        _tidy()
        output._encoder = encoder = _allocate(output, pins, places, dither, lengths)

        if gamma != 1:
            set_gamma(output, gamma)
        set_white(output, white)
        set_max_ma(output, max_ma)
        output.brightness = brightness
        _tidy()
        output._sender = sender = new_sender(pins, chip, wishes, invert, sm)
        sender.output = output
        start(sender, encoder, timing)
    finally:
        leave()


def _tidy() -> None:
    """Or what an output keeps lands beyond the garbage, and splits the gaps that others need."""
    if ports:
        gc.collect()


def _allocate(
    output: "Output", pins: range, places: "list[int]", dither: bool, lengths: "list[int]"
) -> "Encoder":
    size = sum(lengths) * len(places)
    while True:
        try:
            return output._attach(memoryview(bytearray(size)), places, dither, lengths)
        except MemoryError:
            pass
        # A program that is run again may need the RAM of the output that it replaces.
        old: Any = rivals(pins)
        gc.collect()
        if not old or 2 * size > gc.mem_free() + sum([len(port.encoder.wire) for port in old]):
            raise MemoryError("not enough RAM for %d pixels" % sum(lengths))
        for port in old:
            port.close()
            port.encoder.wire = b""
