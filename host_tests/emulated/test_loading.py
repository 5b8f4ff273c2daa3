"""Loading on real MicroPython: USB runs on, and callbacks and threads may come at any moment."""

import re
from pathlib import Path

import pytest
from leds import frames
from rzled import chips

README = Path(__file__).parents[2] / "README.md"
QUIET_NS = 50_000  # longer than any bit, shorter than any reset


def test_loading_never_holds_up_the_scheduler_which_usb_needs(boot):
    pico = boot(imports="")
    printed = pico.run(
        """
import sys, time
from machine import Timer
before_us, gap_us = time.ticks_us(), 0
def tick(timer):
    global before_us, gap_us
    now_us = time.ticks_us()
    before_us, gap_us = now_us, max(gap_us, time.ticks_diff(now_us, before_us))
timer = Timer(period=1, callback=tick)
from rzled import Strip, effects
strip = Strip(2, 60, "ws2812b", max_ma=450)
next(effects.fire(strip))
strip.show()
timer.deinit()
print(gap_us, sys.implementation.version[1])
""",
        exact=False,
    )
    gap_us, release = map(int, printed.split())
    assert 1000 < gap_us < (8000 if release >= 26 else 12_000)


def test_the_readmes_example_burns(boot):
    pico = boot([2], imports="")
    edges = pico.edges[2]
    pico.start(re.search(r"```python\n(.*?)```", README.read_text(), re.S)[1])
    while len(edges) <= 60 * 48 or pico.now_ns - edges[-1][0] < QUIET_NS:
        assert b"Traceback" not in pico.from_board and pico.now_ns < 3e9, pico.from_board
        pico.step()
    first, second = frames(edges, chips.WS2812B)
    assert first != second and len(first) == 180 and sum(first[1::3]) > sum(first[2::3])


# After 1 ms the first file is still being looked for. Later it is being read, or is done.
@pytest.mark.parametrize("after_ms", [1, 5, 9, 30])
def test_a_callback_may_ask_for_the_very_part_that_is_being_loaded(boot_two_cores, after_ms):
    pico = boot_two_cores("pico", [2, 3])
    printed = pico.run(f"""
import machine, rzled
from rzled._loading import lock
def twice(action):
    theirs = []
    def tick(timer):
        theirs.append((lock.interrupted(), action(3)))
    timer = machine.Timer(mode=machine.Timer.ONE_SHOT, period={after_ms}, callback=tick)
    ours = action(2)
    while not theirs:
        pass
    interruptions.append(theirs[0][0])
    return ours, theirs[0][1]
def one_class(ours, theirs):
    return type(ours) is type(theirs)
interruptions = []
strips = twice(lambda pin: rzled.Strip(pin, 2, "ws2812b", max_ma=100))
lanes = twice(lambda pin: rzled.Lanes(4 * pin, 2, 2))
fields = twice(lambda pin: rzled.effects.Field(strips[3 - pin]))
leds = twice(lambda pin: rzled.neopixel.NeoPixel(pin + 20, 1))
sources = twice(lambda pin: rzled.stream.Usb())
print([one_class(*pair) for pair in (strips, lanes, fields, leds, sources)])
print(strips[0].chip is strips[1].chip is rzled.chips.WS2812B, sum(interruptions))
for strip in strips:
    strip.fill(0x010203)
    strip.show()
rzled.Lanes(2, 22, 1).close()  # which closes all the others, if it finds them
print([bool(output._sender.closed) for output in strips + lanes])
""")
    classes, chip, closed = printed.splitlines()
    same_chip, interruptions = chip.split()
    assert (classes, same_chip, closed) == (str([True] * 5), "True", str([True] * 4))
    assert int(interruptions) >= 2
    assert frames(pico.edges[2], chips.WS2812B) == [b"\2\1\3" * 2]
    assert frames(pico.edges[3], chips.WS2812B) == [b"\2\1\3" * 2]


def test_usb_runs_while_core_0_waits_for_a_load_on_core_1(boot_two_cores):
    printed = boot_two_cores("pico").run("""
import _thread, machine, rzled, time
from rzled._loading import lock
ticks = []
timer = machine.Timer(period=1, callback=lambda _: ticks.append(time.ticks_ms()))
_thread.start_new_thread(lambda: rzled.effects.Field, ())
while len(ticks) < 40:
    pass
waits = lock.wanted[0]
rzled.hsv
timer.deinit()
print(waits, len(ticks) > 100, max(b - a for a, b in zip(ticks, ticks[1:])) < 12)
""")
    assert printed == "1 True True\n"


def test_at_any_depth_a_thread_gets_the_remedy_or_keeps_within_its_stack(boot_two_cores):
    pico = boot_two_cores("pico")
    printed = pico.run("""
import _thread, rzled
def below(calls, action):
    return below(calls - 1, action) if calls else action()
def deepest(actions, results):
    for action in actions:
        for calls in range(8, -1, -1):
            try:
                below(calls, action)
                break
            except RuntimeError:
                calls = None
        results.append(calls)
actions = [
    lambda: rzled.Lanes,
    lambda: rzled.Lanes(2, 2, 1, dither=True, max_ma=100),
    lambda: rzled.effects.sequence,
    lambda: rzled.neopixel.NeoPixel(2, 1),
]
results = []
_thread.start_new_thread(deepest, (actions, results))
while len(results) < len(actions):
    pass
print(*results)
""")
    # Each was refused further down, and then worked. Before 1.26 the first is loaded already.
    assert max([int(calls) for calls in printed.split()][1:]) < 8
    assert pico.thread_stack_bytes < 4096 - 100  # an interrupt needs some too
