"""Light and auto_white, on real MicroPython on the emulated RP2040 at 125 MHz."""

from itertools import pairwise

from rzled_tools.install.package import board_files

from .firmware_image import image_path
from .frame_watch import QUIET_NS, rate_and_load, watch_frames
from .pico import Edge, Pico
from .two_cores import TwoCores

_PIN, _MARK_PIN = 2, 3
_ONE_NS = 500  # a longer high is a 1
_SETUP = f"""
import gc, machine, micropython, time
from rzled import Light, Strip, effects, hsv, play
strip = Strip({_PIN}, 300, "ws2812b", gamma=2.2, max_ma=1000)
gc.collect()
used = gc.mem_alloc()
light = Light(strip)
next(light)
gc.collect()
print(gc.mem_alloc() - used)
def settle(**state):
    light.set(0, **({{"on": True, "brightness": 1, "colour": None}} | state))
    next(light)
    gc.collect()
def rest():
    while not light._renderer.is_resting:
        next(light)
    time.sleep_ms(250)
def slide(_, hue=[0]):
    hue[0] += 2
    light.set(colour=hsv(hue[0]))
def turn(_, step=[0]):
    step[0] += 1
    light.set(brightness=1 - step[0] / 100)
timer = machine.Timer()
"""
# What is set up, what plays, and what a timer calls 50 times a second meanwhile
_SCENES = {
    "waves, with no Light": ("effect = effects.waves(strip); next(effect)", "effect", None),
    "waves": ("settle(effect='waves')", "light", None),
    "waves to twinkle, and dimming": (
        "settle(effect='waves'); light.set(2, effect='twinkle', brightness=0.3); next(light)",
        "light",
        None,
    ),
    "waves, a knob for brightness": ("settle(effect='waves')", "light", "turn"),
    "comet, a colour that slides": ("settle(effect='comet', colour=0xFF0000)", "light", "slide"),
    "solid": ("settle(effect='solid'); rest()", "light", None),
    "off": ("settle(on=False); rest()", "light", None),
}
# Each starts from a still picture, so the first frame that differs is the change's.
_CHANGES = {
    "off": ("", "on=False"),
    "on": ("on=False", "on=True"),
    "brightness": ("", "brightness=0.3"),
    "colour": ("", "colour=0x0000FF"),
    "an effect that is loaded": ("", "effect='waves'"),
    "an effect that must load": ("", "effect='ocean'"),
}
_ROUNDS = """
def allocated_by_steady_frames():
    total = 0
    for name in light.names:
        settle(effect=name, brightness=0.5)
        before = gc.mem_alloc()
        play_frames(3)
        total += gc.mem_alloc() - before
    return total
def play_frames(count):
    for _ in range(count):
        next(light)
        strip.show()
def free_after(changes):
    for change in range(changes):
        light.next_effect()
        light.set(brightness=change % 7 / 6, colour=hsv(change * 47), speed=change % 5)
        light.set(palette=("ice", None, "sunset")[change % 3])
        next(light)
    settle(effect="solid", palette=None, speed=1)
    return gc.mem_free()
"""


def playing() -> None:
    pico = _boot()
    print("A Light on 300 pixels with gamma, by play(fps=60), emulated")
    print(f"  {'':<32}{'frames/s':>10}{'CPU':>8}{'and with a limit that bites':>30}")
    starts = watch_frames(pico, _PIN)
    for scene, (before, effect, knob) in _SCENES.items():
        cells = []
        for max_ma in None, 1000:
            pico.run(f"strip.max_ma = {max_ma}; {before}", exact=False)
            starts.clear()
            start = f"timer.init(period=20, callback={knob}); " if knob else ""
            pico.run(f"{start}play(strip, {effect}, seconds=0.9); timer.deinit(); strip.wait()")
            fps, cpu = rate_and_load(starts)
            cells.append(f"{fps:>10.2f}{cpu:>8.1%}")
        print(f"  {scene:<32}{cells[0]}{cells[1]:>30}", flush=True)


def delays() -> None:
    pico = _boot()
    print("From set() in a callback to the first frame that differs, in a fade of 0.5 s, emulated")
    pico.run(f"mark = machine.Pin({_MARK_PIN}, machine.Pin.OUT); settle(effect='waves')", False)
    for name, (state, change) in _CHANGES.items():
        # At four moments, spread over the time of a frame
        delays_ms = [_delay_ms(pico, state, change, after_ms) for after_ms in (20, 24, 28, 32)]
        print(f"  {name:<28}{max(delays_ms):>6.1f} ms", flush=True)


def heap() -> None:
    print("A Light's heap on 300 pixels, in bytes, emulated")
    with TwoCores("pico", board_files()) as faster:
        kept = int(faster.run(_SETUP + _ROUNDS))
        first = int(faster.run("print(free_after(len(light.names)))"))
        later = [int(faster.run("print(free_after(100))", limit_ms=20_000)) for _ in range(5)]
        allocated = int(faster.run("print(allocated_by_steady_frames())"))
    print(f"  Kept by the Light with solid, the effects' parts included: {kept}")
    print(f"  Heap free after one round of the effects: {first}; after each 100 changes: {later}")
    print(f"  Allocated by three steady frames of each effect: {allocated} bytes")


def white() -> None:
    print("show() on 1024 RGBW pixels with gamma, in ms, emulated")
    print(f"  {'':<34}{'without':>10}{'auto_white':>12}{'more':>8}")
    pico = Pico(image_path(), board_files())
    pico.run(
        """
import micropython, time
from rzled import Lanes, Strip
def show_us(output):
    output.gradient((255, 160, 60), (90, 120, 255))
    times = []
    for _ in range(3):
        micropython.heap_lock()
        start_us = time.ticks_us()
        output.show()
        spent_us = time.ticks_diff(time.ticks_us(), start_us)
        micropython.heap_unlock()
        output.wait()
        times.append(spent_us)
    output.close()
    return max(times[1:])  # the first builds tables
""",
        exact=False,
    )
    for name, call in {
        "A strip": "Strip(2, 1024",
        "with a limit that bites": "Strip(2, 1024, max_ma=5000",
        "with dither": "Strip(2, 1024, dither=True",
        "with dither and that limit": "Strip(2, 1024, dither=True, max_ma=5000",
        "8 lanes of 128": "Lanes(2, 8, 128",
    }.items():
        code = f"print(show_us({call}, chip='sk6812_rgbw', gamma=2.2, auto_white=%s)))"
        without, with_ = (int(pico.run(code % is_on)) / 1000 for is_on in (False, True))
        print(f"  {name:<34}{without:>10.2f}{with_:>12.2f}{with_ - without:>8.2f}", flush=True)


def _boot() -> Pico:
    pico = Pico(image_path(), board_files(), (_PIN, _MARK_PIN))
    pico.run(_SETUP, exact=False)
    return pico


def _delay_ms(pico: Pico, state: str, change: str, after_ms: int) -> float:
    pico.run(f"settle(effect='solid', {state}); mark.off()", exact=False)
    pico.edges[_PIN].clear()
    pico.run(
        f"""
strip.show()
strip.wait()
timer.init(mode=0, period={after_ms}, callback=lambda _: (mark.on(), light.set({change})))
play(strip, light, seconds=0.1)
strip.wait()
"""
    )
    (_, before), *later = _frames(pico.edges[_PIN])
    changed_ns = next(start_ns for start_ns, bits in later if bits != before)
    return (changed_ns - pico.edges[_MARK_PIN][-1][0]) / 1e6


def _frames(edges: list[Edge]) -> list[tuple[int, list[bool]]]:
    """Each frame's start and its bits."""
    frames: list[tuple[int, list[bool]]] = [(edges[0][0], [])]
    for (start_ns, level), (end_ns, _) in pairwise(edges):
        if level:
            frames[-1][1].append(end_ns - start_ns > _ONE_NS)
        elif end_ns - start_ns > QUIET_NS:
            frames.append((end_ns, []))
    return frames
