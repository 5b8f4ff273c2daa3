"""Effects and play(), on real MicroPython on the emulated RP2040 at 125 MHz."""

from rzled import chips
from rzled_tools.install.package import board_files
from rzled_tools.wire import judge

from .firmware_image import image_path
from .frame_watch import rate_and_load, watch_frames
from .gallery import NAMES
from .pico import Pico

_N = 1024
_CHIP = "SK6805_EC20"
LOCKED_US = """
import gc, machine, micropython, time
from rzled import Matrix, Strip, effects, play
def locked_us(action, argument):
    micropython.heap_lock()
    start_us = time.ticks_us()
    action(argument)
    spent_us = time.ticks_diff(time.ticks_us(), start_us)
    micropython.heap_unlock()
    return spent_us
"""
_STARTED = """
def started(name, pixels):
    if name == "sequence":  # in a fade between the two that cost most
        effect = effects.sequence(pixels, [effects.fire, effects.waves], 1, 1)
        next(effect)
        time.sleep(1)
    else:
        effect = getattr(effects, name)(pixels)
    next(effect)
    return effect
"""
# Fire2012's steps as people write them for MicroPython, with its colours looked up, not computed.
_STOCK_FIRE = f"""
import neopixel
from random import getrandbits
leds, heat = neopixel.NeoPixel(machine.Pin(3), {_N}), bytearray({_N})
colours = [tuple(min(max(3 * k - c, 0), 255) for c in (0, 256, 512)) for k in range(256)]
def stock_fire(leds, heat, colours, getrandbits):
    for at in range({_N} - 1, 1, -1):
        value = (heat[at - 1] + 2 * heat[at - 2]) // 3 - getrandbits(2)
        heat[at] = value = value if value > 0 else 0
        leds[at] = colours[value]
    heat[getrandbits(2)] = 160 + getrandbits(6)
    leds[0], leds[1] = colours[heat[0]], colours[heat[1]]
    leds.write()
print(locked_us(lambda leds: stock_fire(leds, heat, colours, getrandbits), leds))
"""


def frames() -> None:
    pico = _boot()
    pico.run(f"strip = Strip(2, {_N}, {_CHIP!r})", exact=False)
    kept = "gc.collect(); used = gc.mem_alloc(); %s; gc.collect(); print(gc.mem_alloc() - used)"
    parts_bytes = int(pico.run(kept % "effects.Field", exact=False))
    fire_bytes = int(pico.run(kept % "fire = started('fire', strip)", exact=False))
    pico.run("strip.show(); strip.wait()", exact=False)  # the first builds tables
    show_us = int(pico.run("print(locked_us(Strip.show, strip)); strip.wait()", exact=False))
    pico.run("matrix = Matrix(strip, 32, 32, serpentine=True)", exact=False)

    print(f"A frame of {_N} pixels with the heap locked, emulated; show() takes {show_us} us")
    print(f"  {'':<10}{'strip, ms':>12}{'pixels/s':>12}{'32 x 32, ms':>14}{'pixels/s':>12}")
    strip_us = {}
    for name in (*NAMES, "sequence"):
        strip_us[name], matrix_us = _frame_us(pico, name, "strip"), _frame_us(pico, name, "matrix")
        cells = [
            f"{us / 1000:>{width}.2f}{_N * 1e6 / (us + show_us):>12,.0f}"
            for us, width in ((strip_us[name], 12), (matrix_us, 14))
        ]
        print(f"  {name:<10}" + "".join(cells), flush=True)
    stock_us = int(pico.run(_STOCK_FIRE, exact=False))
    print(
        f"  A loop over pixels on stock neopixel: {stock_us / 1000:.1f} ms with write(), "
        f"{_N * 1e6 / stock_us:,.0f} pixels/s; fire is "
        f"{stock_us / (strip_us['fire'] + show_us):.0f} times as fast"
    )
    print(f"  RAM: {parts_bytes} bytes for the parts, and {fire_bytes} for fire on the strip")


def playing() -> None:
    print("play(fps=60) on 300 pixels, emulated")
    print(f"  {'':<10}{'frames':>8}{'frames/s':>10}{'CPU':>8}")
    pico = _boot()
    pico.run(f"strip = Strip(2, 300, {_CHIP!r})", exact=False)
    starts = watch_frames(pico, 2)
    for name in ("sequence", *NAMES):
        count = 32 if name == "sequence" else 4
        pico.run(f"effect = started({name!r}, strip)", exact=False)
        starts.clear()
        pico.run(f"play(strip, effect, seconds={count}/60)")
        if len(starts) != count:
            raise RuntimeError(f"{name} showed {len(starts)} frames, not {count}")
        fps, cpu = rate_and_load(starts)
        # A few frames tell the load, but not the rate: each starts up to half a ms off its time.
        rate = f"{fps:.3f}" if count > 30 else ""
        print(f"  {name:<10}{len(starts):>8}{rate:>10}{cpu:>8.1%}", flush=True)


def lanes() -> None:
    print(f"fire on lanes of {_N} {_CHIP} pixels by play(fps=31), emulated")
    header = ("frames/s", "margin ns", "CPU", "pixels/CPU s", "heap left")
    print(f"  {'':<16}" + "".join(f"{title:>14}" for title in header))
    pins = range(16)
    pico = Pico(image_path(), board_files(), pins)
    pico.run(
        f"""
import gc, rzled
lanes = rzled.Lanes(0, {len(pins)}, {_N}, {_CHIP!r}, fps=30)
fire, play = rzled.effects.fire(lanes), rzled.play
next(fire)
""",
        exact=False,
    )
    starts = watch_frames(pico, 0)
    # Over so few frames, the rate is known only to 1%. So it asks for more than 30.
    pico.run("play(lanes, fire, fps=31, seconds=5/31); lanes.wait()")
    free = int(pico.run("gc.collect(); print(gc.mem_free())", exact=False))
    reports = [judge(pico.edges[pin], chips.get(_CHIP)) for pin in pins]
    pictures = {frame for report in reports for frame in report.frames}
    if not all(report.in_spec for report in reports) or len(pictures) != 5 * len(pins):
        raise RuntimeError("a lane is out of spec, or lacks five frames of its own")
    fps, cpu = rate_and_load(starts)
    cells = (
        f"{fps:.2f}",
        f"{min(report.margin_ns or 0 for report in reports):.0f}",
        f"{cpu:.0%}",
        f"{len(pins) * _N * fps / cpu:,.0f}",
        free,
    )
    print(f"  {f'{len(pins)} lanes':<16}" + "".join(f"{cell:>14}" for cell in cells), flush=True)


def _boot() -> Pico:
    pico = Pico(image_path(), board_files())
    pico.run(LOCKED_US + _STARTED, exact=False)
    return pico


def _frame_us(pico: Pico, name: str, pixels: str) -> int:
    code = f"e = started({name!r}, {pixels}); print(max(locked_us(next, e), locked_us(next, e)))"
    return int(pico.run(code, exact=False))
