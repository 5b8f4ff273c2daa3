import builtins
import sys
import time as host_time

import pytest
from rzled import Strip, chips
from rzled_tools.sim import Board

pytest_plugins = ["pytester"]
CHIP = chips.SK6805_EC20


def test_a_chain_keeps_up_and_colours_need_none(rzled_board):
    chain, strip = rzled_board.chain(2, CHIP, 3), Strip(2, 2, CHIP)
    strip.fill((1, 2, 3))
    strip.show()
    assert (chain.latches, rzled_board.colours(2, CHIP)) == (0, [])
    strip.wait()
    assert chain.colours == [(1, 2, 3), (1, 2, 3), (0, 0, 0)]
    assert rzled_board.colours(2, "sk6805-ec20") == [(1, 2, 3)] * 2
    assert chain.report.in_spec


def test_boards_leave_nothing_behind_and_chips_stay_valid():
    real_import = builtins.__import__
    for model in ("pico", "pico2", "pico"):
        with Board(model) as board:
            Strip(2, 1, CHIP).show()
            board.advance(ms=1)
            assert board.colours(2, CHIP) == [(0, 0, 0)]
            assert len(sys.modules["rzled._hardware.port"].ports) == 1
        assert not {"machine", "rp2", "rzled._hardware.port", "rzled._outputs.sender"} & set(
            sys.modules
        )
    assert builtins.__import__ is real_import
    assert not hasattr(builtins, "const")
    assert chips.get("SK6805_EC20") is CHIP


def test_the_host_s_libraries_keep_their_own_time(rzled_board, monkeypatch):
    monkeypatch.delitem(sys.modules, "sched", raising=False)
    import sched
    import time

    assert sched.time is host_time is sys.modules["time"]
    assert time.time() < host_time.time() - 10**8


def test_ctrl_c_comes_at_its_virtual_time(rzled_board):
    import time

    rzled_board.interrupt_in(us=1500)
    with pytest.raises(KeyboardInterrupt):
        time.sleep(1)
    assert rzled_board.now_ns == 1_500_000


@pytest.mark.parametrize(
    "source",
    [
        "while True: pass",
        "for _ in range(10**15): pass",
        "import spin",
        "import time\nwhile True:\n try: time.sleep(1)\n except: pass",
        "import asyncio\nasync def f():\n while 1: await asyncio.sleep(0)\nasyncio.run(f())",
        "import machine\ndef f(_):\n while 1: pass\nmachine.Timer(freq=99,callback=f)\nimport spin",
    ],
)
def test_any_endless_script_stops_on_time(rzled_board, tmp_path, source):
    (tmp_path / "spin.py").write_text("while True: pass")
    (tmp_path / "main.py").write_text(source)
    rzled_board.run(tmp_path / "main.py", seconds=0.05)
    assert rzled_board.now_ns == 50_000_000


def test_a_script_finds_its_neighbours_and_the_host_does_not(rzled_board, tmp_path, capsys):
    files = {
        "main.py": "import secrets, neopixel, a.b\n"
        "print(secrets.N, neopixel.N, a.b.N, open('d').read())",
        "secrets.py": "N = const(1)",
        "lib/neopixel.py": "import time\nN = time.ticks_ms()",
        "lib/a/__init__.py": "",
        "lib/a/b.py": "\ufeffN = 3\r\n",
        "d": "data",
    }
    for name, text in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    rzled_board.run(tmp_path / "main.py")
    assert capsys.readouterr().out == "1 0 3 data\n"
    assert hasattr(__import__("secrets"), "token_hex")
    rzled_board.soft_reset()
    assert "a.b" not in sys.modules


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: Board("uno"), "pico, pico_w, pico2, pico2_w, not 'uno'"),
        (lambda: Board("pico2", version=(1, 23, 0)), r"\(1, 24, 0\) or later"),
        (lambda: Board(clock_hz=125), "1 MHz to 1 GHz, not 125"),
        (lambda: Board().edges(30), "0 to 29, not 30"),
        (lambda: Board().advance(ms=-1), "cannot go back"),
    ],
)
def test_bad_arguments_name_the_value_and_the_limit(make, message):
    with pytest.raises(ValueError, match=message):
        make()


def test_a_user_s_failing_test_leaves_a_waveform_and_others_pay_nothing(pytester):
    pytester.makepyfile("""
        import sys
        from rzled import Strip, chips

        def test_unrelated():
            assert not {"numpy", "rzled_tools.sim", "machine"} & set(sys.modules)

        def test_red(rzled_board):
            with Strip(2, 1, chips.COMMON) as strip:
                strip[0] = 0x00FF00
                strip.show()
            assert rzled_board.colours(2) == [(255, 0, 0)]
    """)
    result = pytester.runpytest_subprocess()
    result.assert_outcomes(passed=1, failed=1)
    (line,) = [line for line in result.outlines if "waveform is in" in line]
    with open(line.partition(" is in ")[2]) as vcd:
        assert "GP2" in vcd.read()
