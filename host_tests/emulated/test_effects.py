"""Effects on real MicroPython."""

import subprocess
import sys
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import pytest
from leds import twins_in_place_of_assembly
from rzled import effects
from rzled_tools.install.package import board_files, package_sources

SCRIPT = Path(__file__).parents[1] / "effect_frames.py"
FILM = b"".join(b"P6 #500 ms\n3 2 1000\n" + bytes([2, 9 * at, 3, 7]) * 9 for at in range(20))


@cache
def on_the_host():
    with TemporaryDirectory() as folder:
        Path(folder, "film.ppm").write_bytes(FILM)
        printed = subprocess.check_output([sys.executable, SCRIPT], cwd=folder, text=True)
    printed = printed.splitlines()
    assert len(set(printed)) == 30
    return printed


@pytest.mark.parametrize(
    "board, files",
    [
        ("pico", board_files),
        ("pico2", board_files),
        ("pico", twins_in_place_of_assembly),
        ("pico2", package_sources),
    ],
)
def test_effects_draw_what_they_do_on_the_host_and_allocate_nothing(boot_two_cores, board, files):
    pico = boot_two_cores(board, files=files() | {"film.ppm": FILM})
    assert pico.run(SCRIPT.read_text(), limit_ms=20_000).splitlines() == on_the_host()


def test_both_cores_load_and_play_effects_at_once_within_a_threads_stack(boot_two_cores):
    pico = boot_two_cores("pico")
    printed = pico.run(
        """
import _thread
from rzled import Matrix
class Output(list):
    def show(self):
        self.append(bytes(self.buf))
def perform():
    from rzled import effects, play
    output, matrix = Output(), Matrix(effects.offscreen(12), 4, 3)
    output.buf = matrix.pixels.buf
    play(output, effects.sequence(matrix, [effects.fire, effects.plasma], 0.04), seconds=0.1)
    return len(set(output)) > 2
def attempt():
    try:
        results.append(perform())
    except Exception as error:
        results.append(error)
results = []
_thread.start_new_thread(lambda: attempt(), ())
attempt()
while len(results) < 2:
    pass
print(results)
""",
        limit_ms=1500,
    )
    assert printed == "[True, True]\n" and pico.thread_stack_bytes < 4096


def test_an_effect_loads_no_other_and_star_and_dir_give_the_public_names(boot_two_cores):
    printed = boot_two_cores("pico").run(
        """
import sys
from rzled import effects
effects.fire(effects.offscreen(1))
print(*sorted(name for name in sys.modules if "effects." in name))
print(*sorted(name for name in dir(effects) if name[0] != "_"))
names = {}
exec("from rzled.effects import *", names)
print(*sorted(names))
"""
    )
    public = " ".join(sorted(effects.__all__))
    assert printed.splitlines() == ["rzled.effects._nature", public, public]
