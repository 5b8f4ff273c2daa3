"""The driver on both cores at once, on real MicroPython for the RP2040 and the RP2350."""

import pytest
from leds import SK, frames
from rzled import chips
from rzled_tools.install.package import package_sources

BOTH_CHIPS = pytest.mark.parametrize("board", ["pico", "pico2"])
THREAD_STACK_BYTES = 4096
REMEDY = "call _thread.stack_size(8192)"
# Core 1 starts only once a boot, so it stays, and takes one job after another. Its loops look up no
# global, as the other core may be adding one. If they slept, Timer() would raise ENOMEM here.
CORES = """
import _thread, machine, time
jobs, results = [], []
def attempt(function, core):
    try:
        return function(core)
    except Exception as error:
        return error
def serve(jobs=jobs):
    while True:
        if jobs:
            results.append(attempt(jobs.pop(), 1))
def on_core_1(function):
    jobs.append(function)
def on_both(function):
    jobs.append(function)
    while jobs:
        pass
    return attempt(function, 0), result()
def result(results=results):
    while not results:
        pass
    return results.pop()
_thread.start_new_thread(serve, ())
"""


@BOTH_CHIPS
def test_both_cores_and_a_timer_load_open_draw_show_and_close_at_once(boot_two_cores, board):
    pico = boot_two_cores(board, [2, 3, 4, 6, 7])
    pico.run(CORES)
    printed = pico.run("""
import rzled
def churn(core):
    wrong = 0
    for turn in range(3):
        if turn == 1:
            output = rzled.Lanes(2 + 4 * core, 2, 4, "SK6805_EC20", dither=True, max_ma=100)
        else:
            output = rzled.Strip(2 + 4 * core, 4, "sk6805-ec20", gamma=2.2, max_ma=100)
        for step in range(12):
            output.rainbow(120 * core, 0)
            wrong += bytes(output.buf[:3]) != (b"\\xff\\0\\0", b"\\0\\xff\\0")[core]
            wrong += rzled.hsv(120 * core) != (0xFF0000, 0xFF00)[core]
            output.gradient(0xFF << 8 * core, 0xFF << 8 * core)
            output.show()
        output.close()
    return wrong
ticks = []
def tick(timer):
    if not ticks:
        ticks.append(rzled.Strip(4, 1, "SK6805_EC20"))
    ticks[0].rainbow(240)
    ticks[0].show()
    ticks.append(rzled.hsv(240))
timer = machine.Timer(period=20, callback=tick)
print(on_both(churn))
timer.deinit()
ticks[0].close()
print(len(ticks) - 1, set(ticks[1:]))
import rp2
print(len([rp2.DMA() for _ in range(12)]), machine.mem32[0x50200000], machine.mem32[0x50300000])
""")
    wrong, ticks, free = printed.splitlines()
    assert (wrong, free) == ("(0, 0)", "12 0 0") and ticks.endswith(" {255}")
    assert frames(pico.edges[2]) == [b"\0\0\xff" * 4] * 36
    assert frames(pico.edges[6]) == [b"\xff\0\0" * 4] * 36
    assert len(frames(pico.edges[3])) == len(frames(pico.edges[7])) == 12
    assert frames(pico.edges[4]) == [b"\0\0\xff"] * int(ticks.split()[0]) != []
    assert pico.thread_stack_bytes < THREAD_STACK_BYTES


@BOTH_CHIPS
def test_the_cores_share_one_strip_one_pin_and_neopixels_machine(boot_two_cores, board):
    pico = boot_two_cores(board, [2, 3, 4, 5])
    pico.run(CORES)
    printed = pico.run(f"""
from rzled import Strip
from rzled.neopixel import NeoPixel
strip = Strip(2, 1, {SK!r})
strip[0] = 0x010203
def show(core):
    for frame in range(100):
        strip.show()
        for _ in range(frame % 7):
            strip.busy
    strip.wait()
def write(core):
    leds = NeoPixel(machine.Pin(3 + core), 10)
    leds.fill((core, 2, 3))
    for _ in range(10):
        leds.write()
def close_or_show(core):
    if not core:
        time.sleep_ms(2)
        return strip.close()
    for shown in range(1000):
        try:
            strip.show()
        except ValueError:
            return shown
def take_the_pin(core):
    return Strip(5, 1, {SK!r})
print(on_both(show), on_both(write))
print(on_both(close_or_show)[1])
print(sorted([type(attempt(lambda _: s.show(), 0)).__name__ for s in on_both(take_the_pin)]))
time.sleep_ms(1)
""")
    ends, shown_before_close, rivals = printed.splitlines()
    assert (ends, rivals) == ("(None, None) (None, None)", "['NoneType', 'ValueError']")
    assert frames(pico.edges[2]) == [b"\2\1\3"] * (200 + int(shown_before_close))
    for core in 0, 1:
        assert frames(pico.edges[3 + core], chips.COMMON) == [bytes([2, core, 3]) * 10] * 10
    assert frames(pico.edges[5]) == [bytes(3)]


# serve() and attempt() are two calls, and each action is the third.
def test_all_works_three_calls_deep_and_a_deeper_thread_gets_the_remedy(boot_two_cores):
    pico = boot_two_cores("pico", [2])
    pico.run(CORES)
    printed = pico.run("""
import rzled
def open_strip(core):
    rzled.Strip(2, 3, "ws2812b", gamma=2.2, max_ma=200).show()
def open_lanes(core):
    global out
    out = rzled.Lanes(2, 2, 3, "sk6812", dither=True)
def draw(core):
    out.rainbow()
    out.gamma = 2
    rzled.Matrix(out.segment(1), 2, 2)[0, 0] = out.chip.replace(idle_ma=1).idle_ma
def follow_the_clock(core):
    out._sender._clock_hz = 1  # this emulator cannot change its clock
    out.show()
def write(core):
    from rzled.neopixel import NeoPixel
    NeoPixel(machine.Pin(2), 1).write()
    NeoPixel(machine.Pin(2), 1, 3, (350, 800, 700, 600)).write()
def below(calls):
    return below(calls - 1) if calls else rzled.Strip(2, 1).close()
def too_deep(core):
    return [attempt(below, calls) for calls in range(4)]
for action in open_strip, open_lanes, draw, follow_the_clock, write, open_strip, too_deep:
    on_core_1(action)
    print(result())
""")
    *outcomes, too_deep = printed.splitlines()
    assert outcomes == ["None"] * 6 and too_deep.count(REMEDY) == 4
    assert pico.thread_stack_bytes < THREAD_STACK_BYTES - 200  # an interrupt needs some too


def test_from_source_a_thread_gets_the_remedy_before_its_stack_is_overrun(boot_two_cores):
    opening = "import rzled\non_core_1(lambda _: rzled.Strip(2, 1).close())\nprint(result())"
    pico = boot_two_cores("pico2", files=package_sources())
    pico.run(CORES)
    assert REMEDY in pico.run(opening) and pico.thread_stack_bytes < THREAD_STACK_BYTES
    pico = boot_two_cores("pico2", files=package_sources())
    pico.run("import _thread\n_thread.stack_size(8192)" + CORES)
    assert pico.run(opening) == "None\n" and pico.thread_stack_bytes < 8192
