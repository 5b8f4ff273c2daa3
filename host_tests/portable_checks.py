"""Prints what the hardware-free parts compute. Every interpreter must print the same."""

import binascii

from rzled import Chip, Matrix, chips, hsv
from rzled._encoding.encoder import Encoder
from rzled._encoding.lane_encoder import LaneEncoder
from rzled._encoding.limiter import Limiter
from rzled._kernels import strip as kernels
from rzled._pixels.pixels import Pixels
from rzled._timing.program import strip_program
from rzled._timing.solver import solve


def attempt(function, *arguments):
    try:
        return function(*arguments)
    except (TypeError, ValueError, IndexError) as error:
        return type(error).__name__, str(error)


for name in ["ws2812b", "SK6813 ec20", "e6z4020", "APA106", "ws2821"]:
    timing = attempt(lambda name=name: solve(chips.get(name), 133_333_333, 1024, fps=29))
    print(timing if isinstance(timing, tuple) else (timing.margin_ns, strip_program(timing)))
print(Chip.common("sk6812", "ws2813c_2020").t1l_ns, attempt(Chip.common, "COMMON", "E6Z4020"))

for order in [1, 0, 2], [3, 0, 1, 2]:
    pixels = Pixels(memoryview(bytearray(24 * len(order))), len(order))
    pixels.rainbow(100, -500, 200, 250)
    pixels.segment(3, 9, True).gradient((255, 0, 7), 0x00FF80)
    pixels.rotate(-5)
    pixels.fade(10)
    pixels.segment(20).fill(hsv(200, 100))
    pixels[1:7:2] = [(1, 2, 3), [4, 5, 6], 0x070809]
    Matrix(pixels, 4, 6, serpentine=True, rotation=90)[1, 2] = b"abc"
    for index in -1, 24, -25, 1 << 32, -(1 << 64), 1.0, None, True:
        print(attempt(pixels.__setitem__, index, 9), attempt(pixels.__getitem__, index))
    for colour in 0xFEDCBA98, 1 << 32, -1, (1 << 32, 0, 0), (0, (1 << 64) + 5, 0), (0, 0, 1.0):
        print(attempt(pixels.__setitem__, 0, colour))
    for colour in (1, 2), (1, 2, 3, 4), [1, 2, 3, 256], "red", None, 1.0, {1}:
        print(attempt(pixels.__setitem__, 2, colour))
    print(pixels[::-5])

    for dither in None, kernels.dither:
        for encoder in (
            Encoder(pixels.buf, order, [24], dither),
            LaneEncoder(pixels.buf, order, [9, 15], dither),
            LaneEncoder(pixels.buf, order, [3, 1] * 4 + [2] * 4, dither),
            LaneEncoder(pixels.buf, order, [1] * 22 + [2], dither),
        ):
            encoder.set_level(0xC000)
            encoder.set_white((255, 200, 100, 50))
            for limiter in None, Limiter(encoder, chips.E6Z4020, 50.5):
                encoder.set_limiter(limiter)
                if not encoder.prepare(encoder.wire if len(order) == 3 else None):
                    encoder.encode(0, encoder.rows)
                print(encoder.sum(), binascii.hexlify(encoder.wire).decode())
