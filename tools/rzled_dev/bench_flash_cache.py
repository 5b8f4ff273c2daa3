"""What a real RP2040's flash cache costs, on the emulator that can model it."""

from itertools import pairwise

from rzled import chips
from rzled_tools.install.package import board_files
from rzled_tools.wire import judge

from .two_cores import TwoCores

_MISS_CYCLES = 56
_N = 1024
_LANES = range(16)
# Drawing and showing alternate, as in an animation, so that each evicts the other's code.
_STRIP = f"""
import machine, neopixel, time
from rzled import Strip, effects
def taken_us(action):
    start_us = time.ticks_us()
    action()
    return time.ticks_diff(time.ticks_us(), start_us)
def frame():
    strip.wait()
    return taken_us(draw), taken_us(show)
strip = Strip(2, {_N}, "SK6805_EC20", brightness=0.5, gamma=2.2)
draw, show = effects.fire(strip).__next__, strip.show
frame()
fire_us, show_us = map(max, zip(*[frame() for _ in range(3)]))
strip.wait()
print(show_us, fire_us, taken_us(neopixel.NeoPixel(machine.Pin(3), {_N}).write))
"""
_SIXTEEN_LANES = f"""
from rzled import Lanes
lanes = Lanes(0, {len(_LANES)}, {_N}, "SK6805_EC20", fps=30, gamma=2.2)
lanes.rainbow()
for _ in range(3):
    lanes.show()
lanes.wait()
"""


def main() -> None:
    print(f"The flash cache, at {_MISS_CYCLES} cycles a miss; {_N} pixels a pin, emulated")
    header = ("show(), ms", "fire, ms", "stock, ms", "16 lanes, frames/s")
    print(f"  {'':<16}" + "".join(f"{title:>20}" for title in header))
    files = board_files()
    for label, miss_cycles in ("no misses", 0), ("cache modelled", _MISS_CYCLES):
        with TwoCores("pico", files, (), miss_cycles) as pico:
            cells = [int(us) / 1000 for us in pico.run(_STRIP).split()]
        with TwoCores("pico", files, _LANES, miss_cycles) as pico:
            pico.run(_SIXTEEN_LANES)
            cells.append(min(_fps(pico, pin) for pin in _LANES))
        print(f"  {label:<16}" + "".join(f"{cell:>20.2f}" for cell in cells), flush=True)


def _fps(pico: TwoCores, pin: int) -> float:
    report = judge(pico.edges[pin], chips.SK6805_EC20)
    if not report.in_spec or report.frame_count != 3:
        raise RuntimeError(f"pin {pin}: {report.frame_count} frames, or out of spec")
    return 1e9 / max(later - earlier for earlier, later in pairwise(report.frame_starts_ns))
