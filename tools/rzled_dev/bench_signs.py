"""Text, pictures, blur and mapped streams on 32 x 32 pixels, on the emulated RP2040 at 125 MHz."""

import random

from rzled_tools.install.package import board_files

from .bench_effects import LOCKED_US
from .firmware_image import image_path
from .pico import Pico

_SET_UP = """
strip = Strip(2, 1024, "SK6805_EC20")
matrix = Matrix(strip, 32, 32, serpentine=True)
def worst_us(action, argument, pause_ms=50):
    worst = 0
    for _ in range(8):
        time.sleep_ms(pause_ms)
        worst = max(worst, locked_us(action, argument))
    return worst
def started(*layers):
    for layer in layers:
        next(layer)
    return layers
def draw(layers):
    for layer in layers:
        next(layer)
"""
_FILL = "time.sleep(2); draw(both)  # until the text fills the matrix"
# What people write for the stock module: framebuf's text, tables for the waves, and a map.
_STOCK = """
import framebuf, math, neopixel
leds, cells = neopixel.NeoPixel(machine.Pin(3), 1024), list(matrix.map)
sine = bytes(int(127.5 + 127 * math.sin(at * math.pi / 128)) for at in range(256))
colours = [(sine[at], sine[at + 85 & 255], sine[at + 170 & 255]) for at in range(256)]
banner = framebuf.FrameBuffer(bytearray(128), 32, 32, framebuf.MONO_VLSB)
file, values = open("bare.rgb", "rb"), bytearray(3072)
def stock_text(leds, cells, sine, colours, banner, phase):
    banner.fill(0)
    banner.text("Hello from rzled", -phase, 12)
    for y in range(32):
        down = sine[8 * y + phase & 255]
        for x in range(32):
            wave = sine[8 * x + phase & 255] + down >> 1
            leds[cells[32 * y + x]] = (255, 255, 255) if banner.pixel(x, y) else colours[wave]
def stock_picture(leds, cells, file, values):
    file.readinto(values)
    colour = [0, 0, 0]  # a tuple for each pixel would take far longer
    for at in range(1024):
        colour[0], colour[1], colour[2] = values[3 * at], values[3 * at + 1], values[3 * at + 2]
        leds[cells[at]] = colour
for call in (
    lambda: stock_text(leds, cells, sine, colours, banner, 9),
    lambda: stock_picture(leds, cells, file, values),
):
    gc.collect()
    start_us = time.ticks_us()
    call()
    print(time.ticks_diff(time.ticks_us(), start_us))
"""
# A Receiver's own step from a whole frame to the pixels
_STREAMS = """
from rzled import stream
frame = bytearray(3072)
for target in strip, matrix:
    with stream.Receiver(target, stream.Usb()) as receiver:
        print(worst_us(lambda sink: sink.take(frame, 3072, 3, ""), receiver._sink, 0))
"""
_KEPT = """
def kept(function, *arguments):
    gc.collect()
    used = gc.mem_alloc()
    effect = function(matrix, *arguments)
    for _ in range(4):
        next(effect)
        time.sleep_ms(50)
    gc.collect()
    print(gc.mem_alloc() - used)
short = "Hello from rzled"
long, polish = short * 125, "\\u0141\\u00f3d\\u017a"
mixed = "".join(chr(32 + at % 200) for at in range(2000))
"""


def frames() -> None:
    pico = _boot({"film.ppm": _film(32, 7), "bare.rgb": bytes(3072)})

    def worst_ms(call: str, first: str = "") -> float:
        return int(pico.run(f"{first}\nprint(worst_us({call}))", exact=False)) / 1000

    text = "effects.scroll(matrix, 'Hello from rzled! ' * 111, background=None)"
    text_ms = worst_ms("draw, both", f"both = started(effects.plasma(matrix), {text})\n{_FILL}")
    picture_ms = worst_ms("draw, started(effects.picture(matrix, 'film.ppm'))")
    stock_us = [int(us) for us in pico.run(_STOCK, exact=False).split()]
    straight_us, mapped_us = map(int, pico.run(_STREAMS, exact=False).split())

    print("32 x 32 pixels with the heap locked, the worst of 8 frames, emulated")
    print(f"  {'':<36}{'rzled, ms':>10}{'a loop on neopixel, ms':>24}")
    print(f"  {'scrolling text over plasma':<36}{text_ms:>10.2f}{stock_us[0] / 1000:>24.1f}")
    print(f"  {'a picture, with its reading':<36}{picture_ms:>10.2f}{stock_us[1] / 1000:>24.1f}")
    for target in "matrix", "strip":
        print(f"  {f'blur({target})':<36}{worst_ms(f'effects.blur, {target}, 0'):>10.2f}")
    print(f"  {'a streamed frame, onto the strip':<36}{straight_us / 1000:>10.2f}")
    print(f"  {'a streamed frame, onto the matrix':<36}{mapped_us / 1000:>10.2f}")


def heap() -> None:
    pico = _boot({"short.ppm": _film(16, 2), "long.ppm": _film(16, 500)})
    pico.run(_KEPT, exact=False)
    print("Heap kept by a running effect, emulated, in bytes")
    for title, call in (
        ("the first scroll, with its code and font", "lambda *a: effects.scroll(*a), short"),
        ("scroll, 16 letters", "effects.scroll, short"),
        ("scroll, 2,000 letters", "effects.scroll, long"),
        ("the first scroll with Polish letters", "effects.scroll, polish"),
        ("scroll, 2,000 letters, some not in the font", "effects.scroll, mixed"),
        ("the first picture, with its code", "lambda *a: effects.picture(*a), 'short.ppm'"),
        ("picture, 2 frames of 16 x 16", "effects.picture, 'short.ppm'"),
        ("picture, 500 frames", "effects.picture, 'long.ppm'"),
    ):
        print(f"  {title:<44}{int(pico.run(f'kept({call})', exact=False)):>8}", flush=True)


def _boot(files: dict[str, bytes]) -> Pico:
    pico = Pico(image_path(), board_files() | files)
    pico.run(LOCKED_US + _SET_UP, exact=False)
    return pico


def _film(side_px: int, count: int) -> bytes:
    """Each frame lasts a little over the time between two draws, so that none reads two."""
    header, dice = b"P6\n# 56 ms\n%d %d\n255\n" % (side_px, side_px), random.Random(1)
    return b"".join(header + dice.randbytes(3 * side_px**2) for _ in range(count))
