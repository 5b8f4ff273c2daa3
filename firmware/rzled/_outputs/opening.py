"""Opening a Strip or Lanes: everything is checked before any pin or register changes."""

import gc

from .._checks import check_int, check_number, check_order
from .._encoding.levels import balance, curve
from .._hardware.claiming import aim, check_machine, claim, pin_range, sending_program
from .._hardware.port import freq, ports, rivals
from .._loading import parts
from .._timing.program import lanes_program, strip_program
from .._timing.solver import solve
from .._turns import exclusively
from .._viper import const
from .sender import Sender, Wiring

if False:
    from typing import Any

    from .._encoding.encoder import Encoder
    from .._timing.timing import Timing
    from ..chips import Chip

_MAX_PIXELS = const(500_000)  # far beyond any board's RAM; keeps the kernels' sums in 32 bits


class Look:
    """The settings that can change while an output is open."""

    def __init__(self, brightness: float, gamma: float, white: "Any", max_ma: "Any") -> None:
        self.brightness, self.gamma, self.white, self.max_ma = brightness, gamma, white, max_ma


def checked_wiring(
    pin: "Any", lengths: "list[Any]", chip: "Chip", order: "str | None", **options: "Any"
) -> Wiring:
    pins = pin_range(pin, len(lengths))
    for n in lengths:
        check_int("n", n, 1, _MAX_PIXELS)
    order = chip.order if order is None else check_order(order)
    return Wiring(pins, lengths, chip=chip, order=order, **options)


def encoder_for(wiring: Wiring, look: Look, encoder_type: "type[Encoder]") -> "Encoder":
    dither = parts.dither.kernel if wiring.dither else None
    limiter_type = None if look.max_ma is None else parts.limiter.Limiter
    _tidy()
    encoder = _allocate(wiring, encoder_type, dither)
    if look.gamma != 1:
        encoder.set_curve(curve(look.gamma))
    encoder.set_white(balance(look.white, encoder.channels))
    if limiter_type:
        encoder.set_limiter(limiter_type(encoder, wiring.chip, look.max_ma))
    encoder.set_brightness(check_number("brightness", look.brightness, 0, 1))
    encoder.refresh()
    _tidy()
    return encoder


def solve_for(wiring: Wiring) -> "Timing":
    return solve(
        wiring.chip,
        freq(),
        max(wiring.lengths),
        fps=wiring.fps,
        channels=len(wiring.order),
        lanes=wiring.lanes,
        skew_ns=wiring.skew_ns,
    )


def start(sender: Sender, timing: "Timing") -> None:
    """Take the sender's pins from whoever has them, and give it hardware."""
    wiring = sender.wiring
    if wiring.sm is not None:
        check_machine(wiring.sm, wiring.pins)
    try:
        while True:  # the other core may take a pin in between
            for rival in rivals(wiring.pins):
                rival.close()
            if connect(sender, timing):
                return
    except BaseException:
        sender.close()
        raise


def connect(sender: Sender, timing: "Timing") -> bool:
    """False if another output has one of its pins."""
    wiring = sender.wiring
    if wiring.lanes:
        opcodes = lanes_program(timing, sender.encoder.slot_bits, wiring.invert)
    else:
        opcodes = strip_program(timing, wiring.invert)
    program = sending_program(opcodes, wiring.lanes, len(wiring.pins), wiring.invert)
    sender.encoder.set_reset(timing.reset_cycles)
    return exclusively(_connect, sender, timing, program)


def _connect(sender: Sender, timing: "Timing", program: "list[Any]") -> bool:
    wiring = sender.wiring
    if rivals(wiring.pins):
        return False
    port = claim(sender, program, wiring.sm)
    port.start(timing.divider, wiring.pins, wiring.invert)
    # The first reset. Before DMA is aimed, as a FIFO must not be fed by both at once.
    port.machine.put(timing.reset_cycles - 1)
    aim(port, sender.encoder.wire, not wiring.lanes)
    sender.attach(port, timing)
    return True


def _tidy() -> None:
    """Or what an output keeps lands beyond the garbage, and splits the gaps that others need."""
    if ports:
        gc.collect()


def _allocate(wiring: Wiring, encoder_type: "type[Encoder]", dither: "Any") -> "Encoder":
    places = ["RGBW".index(channel) for channel in wiring.order]
    size = sum(wiring.lengths) * len(places)
    while True:
        try:
            return encoder_type(memoryview(bytearray(size)), places, wiring.lengths, dither)
        except MemoryError:
            pass
        # A program that is run again may need the RAM of the output that it replaces.
        old = [rival for rival in rivals(wiring.pins) if isinstance(rival, Sender)]
        gc.collect()
        if not old or 2 * size > gc.mem_free() + sum([len(rival.encoder.wire) for rival in old]):
            raise MemoryError("not enough RAM for %d pixels" % sum(wiring.lengths))
        for rival in old:
            rival.discard()
