"""The live view, on a pseudo-terminal."""

import os
import re
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest
from rzled_tools.preview import terminal

needs_pty = pytest.mark.skipif(
    not hasattr(os, "openpty"), reason="this system has no pseudo-terminals"
)
# As a shell would, it makes the terminal its own.
RZLED = (
    "import fcntl, termios; fcntl.ioctl(0, termios.TIOCSCTTY);"
    "from rzled_tools.cli import main; main()"
)
LAMP = """
from machine import ADC, Pin
from rzled import Strip
strip, knob = Strip(2, 1), ADC(26)
def light(_):
    print("read", knob.read_u16() * 100 // 65535)
    strip.fill(0xFF0000)
    strip.show()
knob.read_u16()
Pin(14, Pin.IN, Pin.PULL_UP).irq(light, Pin.IRQ_FALLING)
"""


@contextmanager
def live(script):
    ours, theirs = os.openpty()
    environment = {**os.environ, "TERM": "xterm-256color", "COLORTERM": "truecolor", "NO_COLOR": ""}
    command = [sys.executable, "-c", RZLED, "run", script, "--seconds", "20"]
    options = {"stdin": theirs, "stdout": theirs, "env": environment, "start_new_session": True}
    with subprocess.Popen(command, **options) as process, open(ours, "r+b", 0) as screen:
        os.close(theirs)
        seen = bytearray()

        def wait_for(text):
            while text.encode() not in seen:
                seen.extend(more := screen.read(4096))
                assert more
            return seen

        yield process, screen, wait_for


@needs_pty
def test_keys_work_the_board_and_ctrl_c_leaves_the_terminal_as_it_was(tmp_path):
    import termios

    (tmp_path / "main.py").write_text(LAMP)
    with live(tmp_path / "main.py") as (process, screen, wait_for):
        wait_for("[1] GP14  [-/+] GP26 at 50%")
        screen.write(b"+\x1b[C\x1b[D\x1b[15~+")
        wait_for("GP26 at 60%")
        screen.write(b" ")
        wait_for("\x1b[38;2;255;0;0;48;2;0;0;0m●")
        process.send_signal(signal.SIGINT)
        seen = wait_for("(simulated)")
        assert termios.tcgetattr(screen)[3] & termios.ECHO
        assert process.wait() == 0
    assert seen.rindex(b"\x1b[?25h") > seen.rindex(b"\x1b[?25l")
    assert re.findall(rb"read (\d+)", seen) in ([b"59"], [b"60"])


@needs_pty
def test_holes_and_free_shapes_are_drawn_as_they_lie(tmp_path):
    (tmp_path / "main.py").write_text("""
from rzled import Matrix, Strip, effects
grid, star = Strip(2, 4), Strip(3, 3)
Matrix(grid, 3, 2, map=[-1, 0, -1, 3, 2, 1])
effects.Shape(star, [(0, 0), (1, 1), (2, 0)])
grid.show(), star.show()
""")
    with live(tmp_path / "main.py") as (process, _, wait_for):
        seen = re.sub(r"\x1b\[[?\d;]*\w| *\r", "", wait_for("(simulated)").decode())
        assert process.wait() == 0
    seen = re.sub(" +\n", "\n", seen)
    assert "GP2  3x2 COMMON\n  ●\n● ● ●\nGP3  3 COMMON\n●   ●\n\n  ●\n" in seen


@pytest.mark.parametrize(("cost_s", "speed"), [(0.005, None), (0.08, 0.25)])
def test_a_preview_that_cannot_keep_up_knows_its_speed(monkeypatch, cost_s, speed):
    class Clock:
        now_s = 0

        def monotonic(self):
            return self.now_s

        def sleep(self, seconds):
            self.now_s += seconds

    monkeypatch.setattr(terminal, "time", clock := Clock())
    pace = terminal.Pace()
    for look in range(1, 501):
        clock.sleep(cost_s)
        pace.keep(look * 0.02)
    assert clock.now_s == pytest.approx(10 / (speed or 1))
    for lately in (False, True):
        assert pace.lagging_speed(lately) == (speed and pytest.approx(speed, abs=0.01))
