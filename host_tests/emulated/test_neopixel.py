"""rzled.neopixel against the stock module, on one board."""

import pytest
from leds import frames
from rzled import Chip, chips
from rzled_tools.wire import judge

PROGRAM = """
def program(NeoPixel, number):
    def attempt(function, *arguments):
        try:
            print(function(*arguments))
        except Exception as error:
            print(type(error).__name__)

    class Rgb(NeoPixel):
        ORDER = (0, 1, 2, 3)

    for kind, bpp in (NeoPixel, 3), (NeoPixel, 4), (Rgb, 3):
        pin = machine.Pin(number, machine.Pin.OUT)
        leds = kind(pin, 4, bpp=bpp)
        leds.fill([1, 2, 3, 4, 5])
        leds[0] = b"abcde"
        leds[-1] = range(10, 20)
        leds[1] = {0: 300, 1: 8, 2: 9, 3: 0}
        print(list(leds), len(leds), leds.n, leds.bpp, leds.pin is pin, leds.buf, leds.ORDER)
        for index, colour in (4, b"abcd"), (-5, b"abcd"), (2, (1, 2)), (2, 7), (2, (1.0, 2, 3)):
            attempt(leds.__setitem__, index, colour)
        leds.write()
        time.sleep_ms(1)
        leds.ORDER = (2, 1, 0, 3)
        leds.buf = bytearray(b"rebound!" * 3)
        leds[2] = (7, 8, 9, 10)
        leds.buf[0] = 0xAA
        leds.write()
        time.sleep_ms(1)
    print(NeoPixel(pin, 1, 3, (350, 900, 800, 450)).timing, len(leds.timing))
"""
# Wide enough to decode the stock module's pulses.
ANY = Chip(
    "any", t0h_ns=(1, 500), t0l_ns=(1, None), t1h_ns=(500, 999), t1l_ns=(1, None), reset_ns=50_000
)


def test_a_program_prints_and_sends_the_same_with_either_module(boot):
    pico = boot([2, 3], "import neopixel, rzled.neopixel" + PROGRAM)
    stock = pico.run("program(neopixel.NeoPixel, 2)")
    assert pico.run("program(rzled.neopixel.NeoPixel, 3)") == stock
    assert frames(pico.edges[3], chips.COMMON) == judge(pico.edges[2], ANY).frames
    assert len(frames(pico.edges[3], chips.COMMON)) == 6


def test_unclosed_objects_on_twelve_pins_send_frames_that_never_merge(boot):
    pico = boot(range(12), "from rzled.neopixel import NeoPixel\nNeoPixel(machine.Pin(0), 1)")
    pico.run("""
for number in range(12):
    leds = NeoPixel(machine.Pin(number), 1)
    leds[0] = number, 0, 0
    leds.write()
    leds.write()
""")
    for pin in range(12):
        assert frames(pico.edges[pin], chips.COMMON) == [bytes([0, pin, 0])] * 2


def test_write_works_in_a_hard_timer_also_in_the_middle_of_another(boot):
    setup = """
from rzled.neopixel import NeoPixel
main, status = NeoPixel(machine.Pin(2), 100), NeoPixel(machine.Pin(3), 2, timing=0)
ticks = bytearray(1)
def tick(timer):
    ticks[0] += 1
    status.buf[0] = ticks[0]
    status.write()
"""
    pico = boot([2, 3], setup)
    if pico.run("import sys\nprint(sys.implementation.version < (1, 26))") == "True\n":
        pytest.skip("hard timers came with MicroPython 1.26")
    pico.run("""
timer = machine.Timer(mode=machine.Timer.ONE_SHOT, period=1, callback=tick, hard=True)
time.sleep_ms(4)
timer.init(mode=machine.Timer.ONE_SHOT, period=2, callback=tick, hard=True)
main.write()
""")
    assert frames(pico.edges[2], chips.COMMON) == [bytes(300)]
    assert [frame[0] for frame in frames(pico.edges[3], chips.WS2811_400K)] == [1, 2]


def test_writing_in_turn_allocates_nothing(boot):
    setup = """
from rzled.neopixel import NeoPixel
left, right = NeoPixel(machine.Pin(2), 8), NeoPixel(machine.Pin(3), 5, timing=(350, 800, 700, 600))
"""
    pico = boot([2, 3], setup)
    pico.run(
        "micropython.heap_lock()\n"
        + "left.write()\nright.write()\n" * 2
        + "micropython.heap_unlock()"
    )
    assert frames(pico.edges[2], chips.COMMON) == [bytes(24)] * 2
    assert len(pico.edges[3]) == 2 * 5 * 48
