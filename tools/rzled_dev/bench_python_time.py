"""The time that the simulator charges a script, beside real MicroPython on the emulated RP2040."""

import contextlib
import io
import tempfile
import textwrap
from pathlib import Path

from rzled_tools.install.package import board_files
from rzled_tools.sim import Board

from .firmware_image import image_path
from .pico import Pico

_SETUP = """
import array, asyncio, gc, machine, math, micropython, neopixel, random, rzled, time
N, brightness = 60, 0.3
words = array.array("I", range(N))
heat = [7 * i % 256 for i in range(N)]
leds = neopixel.NeoPixel(machine.Pin(2), N)
strip = rzled.Strip(3, N)
button = machine.Pin(4, machine.Pin.IN)
def wheel(pos):
    if pos < 85:
        return (255 - pos * 3, pos * 3, 0)
    if pos < 170:
        pos -= 85
        return (0, 255 - pos * 3, pos * 3)
    pos -= 170
    return (pos * 3, 0, 255 - pos * 3)
class Spark:
    def __init__(self, place):
        self.place, self.speed = place, 0.5
    def move(self):
        self.place = (self.place + self.speed) % N
sparks = [Spark(i) for i in range(N)]
@micropython.viper
def halve(buffer: ptr32, count: int):
    for _ in range(20):
        for i in range(count):
            buffer[i] = (buffer[i] >> 1) & 0x7F7F7F
async def switch():
    for i in range(20):
        await asyncio.sleep_ms(0)
asyncio.run(switch())
gc.collect()
"""
_LOOPS = {
    "an empty loop": "for i in range(500):\n pass",
    "packing a colour wheel": """
for i in range(N):
 r, g, b = wheel(i * 256 // N & 255)
 words[i] = g << 16 | r << 8 | b""",
    "dimming by a float": """
for i, c in enumerate(words):
 r = int((c >> 8 & 255) * brightness)
 g = int((c >> 16 & 255) * brightness)
 words[i] = (g << 16) + (r << 8) + int((c & 255) * brightness)""",
    "a sine wave": "for i in range(N):\n words[i] = int(127 + 127 * math.sin(i / 9 + 0.4))",
    "a gamma table": "table = [round(255 * (i / 255) ** 2.2) for i in range(64)]",
    "fire": """
for i in range(N - 1, 1, -1):
 heat[i] = max(0, (heat[i - 1] + 2 * heat[i - 2]) // 3 - random.randint(0, 9))""",
    "objects that move": "for spark in sparks:\n spark.move()",
    "scaling tuples": "for i in range(N):\n c = tuple(int(v * brightness) for v in wheel(i))",
    "polling a pin": "count = 0\nwhile count < 200 and not button.value():\n count += 1",
    "stock neopixel, a wheel": "for i in range(N):\n leds[i] = wheel(4 * i)",
    "stock neopixel, shifting": "for i in range(N - 1):\n leds[i] = leds[i + 1]",
    "a Strip, a wheel": "for i in range(N):\n strip[i] = wheel(4 * i)",
    "a Strip, from tuples": "for i in range(N):\n strip[i] = (i, 0, 9)",
    "a viper kernel": "halve(words, N)",
    "switching tasks": "asyncio.run(switch())",
}


def _timed(loop: str) -> str:
    """Prints its microseconds twice: in a function, and at the top level, where names are slow."""
    body = "\n".join(
        ("start = time.ticks_us()", loop, "print(time.ticks_diff(time.ticks_us(), start))\n")
    )
    return f"def timed():\n{textwrap.indent(body, ' ')}gc.collect()\ntimed()\ngc.collect()\n{body}"


def _simulated(source: str) -> str:
    with tempfile.TemporaryDirectory() as folder, Board() as board:
        script = Path(folder, "main.py")
        script.write_text(source)
        with contextlib.redirect_stdout(io.StringIO()) as output:
            board.run(script)
    return output.getvalue()


def main() -> None:
    pico = Pico(image_path(), board_files())
    pico.run(_SETUP, exact=False)
    print("A script's own time, in us: emulated, simulated, and their ratio")
    print(f"  {'':<28}{'in a function':>22}{'at the top level':>22}")
    for name, loop in _LOOPS.items():
        emulated = map(int, pico.run(_timed(loop), exact=False).split())
        simulated = map(int, _simulated(_SETUP + _timed(loop)).split())
        pairs = zip(emulated, simulated, strict=True)
        print(f"  {name:<28}" + "".join(f"{real:>8}{us:>8}{us / real:>6.2f}" for real, us in pairs))


if __name__ == "__main__":
    main()
