"""A script gets MicroPython's language, imports and speed."""

import subprocess
import sys
import textwrap

import pytest

# What the Unix port can run too, so that it vouches for the expected text.
LANGUAGE = [
    ("def f(a: Nowhere = 1) -> Nothing:\n b: Nil = a\n return b\nc: Void\nprint(f())", "1"),
    (
        """
        __level = 7
        class A:
            __own = 1
            def f(self, __by=1):
                self.__x = __level * __by
                return self
        class B(A):
            def g(self):
                return super().f(__by=2).__x
        print(B().g(), A().f().__x, A.__own, B.__name__)
        """,
        "14 7 1 B",
    ),
    ("global x\nx = 1\nglobal x\ndef f():\n global x\n x += 1\n global x\nf()\nprint(x)", "2"),
    ("import asyncio\ndef f():\n await asyncio.sleep(0)\n print(1)\nasyncio.run(f())", "1"),
    ("if 1:\n\tx = 1\n        print(x)", "1"),
    (
        """
        from array import array
        b, a = bytearray([300, 0]), array("h", [70000, 0])
        b[1] -= 1
        a[1], m = 40000, memoryview(b)
        b[0] += 256
        m[0] += 257
        a.append(1 << 16 | 5)
        print(list(b), list(a))
        """,
        "[45, 255] [4464, -25536, 5]",
    ),
    (
        """
        @micropython.viper
        def second(words: ptr16) -> int:
            return words[1]
        print(second(bytearray([0, 0, 1, 2])))
        """,
        "513",
    ),
    ('a = "xy"\nprint(f"{"-".join(a)}{{{f"{a[0]}"!r:>{2 + 2}}}}" "!")', "x-y{ 'x'}!"),
    ("""print(f"{'\\n'.join('ab')} {1 +\n 2=}")""", "a\nb 1 +\n 2=3"),
    ("print(list(b'\xe9\\n'), list(rb'\xe9\\n'), 1__0)", "[195, 169, 10] [195, 169, 92, 110] 10"),
    ("from math import pi, e,\nt_\xb0C = 3\nprint(t_\xb0C, int(e))", "3 2"),
    ("print(sum(a * b for a, b in [(2, 3)], 1), list(map(abs, -n for n in [1])))", "7 [1]"),
    ("def f(a, *, **k):\n return a\ndef g(*):\n f(a=1, a=2)\nprint(f(5))", "5"),
    pytest.param("a = 1\nprint(" + " + ".join("a" * 600) + ")", "600", id="a long sum"),
]


@pytest.mark.parametrize(("source", "printed"), LANGUAGE)
def test_the_language_is_micropython_s(run, source, printed):
    assert run(source) == printed


@pytest.mark.parametrize(("source", "printed"), LANGUAGE)
def test_micropython_agrees(source, printed, tmp_path):
    pytest.importorskip("micropython_unix")
    (tmp_path / "main.py").write_text(textwrap.dedent(source))
    command = [sys.executable, "-m", "micropython_unix", tmp_path / "main.py"]
    assert subprocess.check_output(command, text=True).strip() == printed


def test_what_cannot_be_respelled_is_not_blamed_on_the_script(run):
    with pytest.raises(SyntaxError) as refusal:
        run("x = 1\ndict((a)=1)")
    assert refusal.value.lineno == 2 and "MicroPython accepts" in refusal.value.__notes__[0]


def test_machine_and_rp2_are_there_for_the_main_script_alone(run):
    with pytest.raises(NameError, match="machine"):
        run("machine.Pin(2), rp2.PIO(0)\nimport part", {"part.py": "machine"})


@pytest.mark.parametrize("module", ["neopixel", "rzled.neopixel"])
def test_a_byte_wraps_in_a_neopixel(run, module):
    source = f"from {module} import *\np = NeoPixel(machine.Pin(2), 1)\np[0] = 300, -1, 0"
    assert run(source + "\nprint(p[0])") == "(44, 255, 0)"


@pytest.mark.parametrize("line", ["match 1:\n case 1: pass", "print([*(1, 2), 3])"])
def test_what_mpy_cross_refuses_is_refused_with_its_line(run, line):
    with pytest.raises(SyntaxError) as refusal:
        run("import part", {"part.py": "x = 1\n" + line})
    assert (refusal.value.filename[-7:], refusal.value.lineno) == ("part.py", 2)


def test_imports_follow_the_board_s_rules(run):
    files = {
        "parts/__init__.py": "def level():\n return __import__('inner', None, None, True, 1).N",
        "parts/inner.py": "from .deep import more\nN = more.N",
        "parts/deep/more.py": "N = 7",
        "extra/late.py": "N = __file__",
        "time/example.py": "",
        "extra/late/example.py": "",
        "lib/rzled/__init__.py": "raise ValueError",
    }
    source = """
        import parts, sys, ustruct, time, datetime
        from rzled import *
        sys.path.append("/extra")
        import late
        del sys.modules["late"]
        print(parts.level(), late.N, __import__("late") is late, Strip.__name__)
        print(__import__("time", globals(), locals(), []).ticks_add(1, 1))
        print(datetime.datetime.strptime("1999", "%Y").strftime("%y"))
    """
    assert run(source, files) == "7 /extra/late.py False Strip\n2\n99"
    assert "/extra" not in sys.path and "parts" not in sys.modules


def test_a_module_that_a_board_would_pass_over_is_warned_of(run, capsys):
    assert run("import neopixel\nprint(neopixel.N)", {"lib/neopixel.py": "N = 1"}) == "1"
    assert "its own neopixel before lib/neopixel.py" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("name", "told"),
    [
        ("plasma", "needs Pimoroni's"),
        ("breakout_bme280", "needs Pimoroni's"),
        ("board", "CircuitPython"),
        ("adafruit_led_animation.color", "CircuitPython"),
        ("network", "pico_w"),
        ("usocket", "pico_w"),
        ("compiled", "needs its .py"),
        *((name, "not in the script's folder") for name in ("numpy", "shutil", "http.client")),
    ],
)
def test_a_missing_module_is_explained(run, name, told):
    with pytest.raises(ImportError, match=told):
        run(f"import {name}", {"compiled.mpy": ""})


def test_the_library_that_spells_it_neopixel_is_named(run):
    with pytest.raises(ImportError, match="pi_pico_neopixel"):
        run("from neopixel import Neopixel")


def test_computing_between_frames_is_their_reset(run, rzled_board):
    run("""
        import neopixel
        leds = neopixel.NeoPixel(machine.Pin(2), 1)
        for pause in 0, 0, 100:
            total = sum(0.5 * k for k in range(pause))
            leds.write()
    """)
    rzled_board.advance(ms=1)
    assert [len(frame) for frame in rzled_board.chain(2, "COMMON", 2).report.frames] == [6, 3]


def test_tasks_that_wake_together_send_separate_frames(run, rzled_board):
    run("""
        import asyncio, neopixel
        leds = neopixel.NeoPixel(machine.Pin(2), 1)
        async def light():
            leds.write()
            leds[0] = (1, 2, 3)
            await asyncio.sleep(0.005)
        async def main():
            await asyncio.gather(light(), light(), light())
        asyncio.run(main())
    """)
    assert rzled_board.chain(2, "COMMON", 1).latches == 3


def test_time_follows_the_clock_and_comes_before_a_sleep(run):
    source = """
        import time
        for hz in 125_000_000, 250_000_000:
            machine.freq(hz)
            start = time.ticks_us()
            for i in range(100):
                pass
            time.sleep_ms(1)
            print(time.ticks_diff(time.ticks_us(), start) - 1000)
    """
    slow_us, fast_us = map(int, run(source).split())
    assert 250 < slow_us < 1000  # an emulated board takes about 500
    assert fast_us == pytest.approx(slow_us / 2, abs=10)


def test_a_timer_that_is_too_slow_for_its_period_lets_the_script_end(run):
    source = """
        import time
        machine.Timer(period=1, callback=lambda _: [k * 0.5 for k in range(300)])
        time.sleep_ms(20)
        print("end")
    """
    assert run(source, seconds=1) == "end"


def test_a_thread_that_spins_on_a_flag_sees_it_change(run):
    source = """
        import _thread
        turn = 0
        def answer():
            global turn
            while turn != 1:
                pass
            turn = 2
        _thread.start_new_thread(answer, ())
        turn = 1
        while turn != 2:
            pass
        print("answered")
    """
    assert run(source, seconds=1) == "answered"
