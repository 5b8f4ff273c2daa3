"""What `rzled run` says about RAM."""

import re
import subprocess
import sys

import pytest
from estimating import write_project
from rzled_dev.programs import SOURCES

BLINK = "from rzled import Strip\nstrip = Strip(2, 4)\nstrip.show()\n"

TREE_WITH_A_ROUTE = SOURCES["tree"].replace(
    "asyncio.run(", "server.app.get('/a')(str)\nasyncio.run("
)


@pytest.mark.parametrize(
    "options, heap_kb",
    [
        ((), 246),
        (("--board", "pico_w"), 205),
        (("--board", "pico2"), 498),
        (("--micropython", "v1.24.1"), 234),
    ],
)
def test_the_last_line_has_the_boards_heap(run, options, heap_kb):
    output = run(BLINK, *options).output
    assert re.fullmatch(rf"RAM: +about \d\d of {heap_kb} kB \(estimated\)", output.splitlines()[-1])
    assert "Warning" not in output


@pytest.mark.parametrize("version, reason", [("new", "such as 1.26"), ("1.20", "or later")])
def test_a_bad_version_is_refused(run, version, reason):
    result = run(BLINK, "--micropython", version)
    assert result.exit_code == 2 and reason in result.output


def test_a_program_that_cannot_fit_still_runs_and_is_told_why(run):
    source = BLINK + "import time\ndef main():\n film = bytearray(300_000)\n time.sleep(1)\nmain()"
    result = run(source)
    told = " ".join(result.output.split())
    assert result.exit_code == 0 and re.search(r"needs about \d+ kB more than the board", told)
    assert re.search(r"largest parts: buffers 30\d kB", told) and "Use a Pico 2," in told
    assert "keep less data" in told and "fewer effects" not in told


@pytest.mark.parametrize(
    "source, board, is_warned",
    [
        (TREE_WITH_A_ROUTE, "pico_w", True),
        (TREE_WITH_A_ROUTE, "pico2_w", False),
        (SOURCES["kitchen_clock"], "pico_w", False),
    ],
    ids=["tree", "tree on a Pico 2 W", "kitchen clock"],
)
def test_it_warns_of_the_tree_and_not_of_the_kitchen_clock(tmp_path, source, board, is_warned):
    command = [sys.executable, "-c", "from rzled_tools.cli import main; main()", "run"]
    command += [write_project(tmp_path, source), "--board", board, "--seconds", "0.2"]
    told = " ".join(subprocess.check_output(command, text=True).split())
    advice = "RAM is too tight", "a web server's requests", "Freeze rzled", "Pico 2 W"
    assert [text in told for text in advice] == [is_warned] * len(advice)


@pytest.mark.parametrize(
    "mischief, counted_kb",
    [
        ("pass", 30),
        ("print('started')", 30),
        ("open('log', 'w')", 0),
        ("time.sleep(1e6)", 0),
        ("sys.exit(4)", 0),
    ],
)
def test_an_effect_that_was_never_chosen_counts_and_leaves_no_trace(
    run, tmp_path, mischief, counted_kb
):
    source = """
import sys, time
from rzled import Light, Strip, play
def embers(pixels):
    heat = bytearray(%d)
    %s
    yield
strip = Strip(2, 4)
play(strip, Light(strip, effects=["solid", ("embers", embers)]))
"""
    small, large = (run(source % (size, mischief), "--seconds", 0.1) for size in (0, 30_000))
    assert large.exit_code == 0 and "started" not in large.output
    assert [path.name for path in tmp_path.iterdir()] == ["main.py"]
    small_kb, large_kb = (int(re.search(r"about (\d+) of", r.output)[1]) for r in (small, large))
    assert large_kb - small_kb == pytest.approx(counted_kb, abs=1.5)
