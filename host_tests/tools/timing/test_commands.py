import re
import sys

import pytest
from adafruit_pioasm import assemble
from click.testing import CliRunner
from PIL import Image
from rzled import chips
from rzled._timing.program import lanes_program, strip_program
from rzled._timing.solver import solve
from rzled_tools.cli import main
from rzled_tools.timing.plot import draw


def rzled(line, *more):
    result = CliRunner().invoke(main, [*line.split(), *map(str, more)], catch_exceptions=False)
    result.lines = [" ".join(line.split()) for line in result.output.splitlines()]
    return result


def test_chips_lists_every_table_and_source():
    lines = rzled("chips").lines
    assert [line.split()[0] for line in lines[2 : 2 + len(chips.names())]] == chips.names()
    assert "WS2813C_2020 + 220-380 680-1200 580-1000 680-1200 any 280 GRB 20*" in lines
    assert f"E6Z4020 {chips.E6Z4020.source}" in rzled("chips --sources").lines


@pytest.mark.parametrize("clock", ["133MHz", "133", "133000000", "133e6", "133000kHz"])
def test_timing_shows_the_solvers_counts_against_the_windows(clock):
    timing = solve(chips.E6Z4020, 133_000_000, 100)
    lines = rzled(f"timing e6z4020 --clock {clock}").lines
    assert lines[0] == "E6Z4020 at 133 MHz"
    assert any(x.startswith(f"T0L 510-700 ns {timing.cycles[1]} {timing.t0l_ns} ") for x in lines)
    margins = [int(line.split()[-2]) for line in lines if re.match("T[01][HL]|period", line)]
    assert (len(margins), min(margins)) == (6, timing.margin_ns)


@pytest.mark.parametrize("lanes", [0, 16])
def test_the_listing_assembles_to_the_drivers_program(lanes):
    timing = solve(chips.WS2813C_2020, 125_000_000, 100, lanes=bool(lanes))
    output = rzled("timing ws2813c-2020" + f" --lanes {lanes}" * bool(lanes)).output
    source = "\n".join(re.findall(r"(?m)^ +\d+  [0-9a-f]{4}  (.*)", output))
    assert list(assemble(source)) == (lanes_program(timing, 16) if lanes else strip_program(timing))


@pytest.mark.parametrize(
    ("options", "current"),
    [
        ("e6z4020 --pixels 10", "363 mA at full white, from 12 mA a channel and 0.3 mA idle"),
        ("e6z4020 --lanes 8", "29.04 A at full white"),
        ("sk6812_rgbw", "8.10 A at full white, from 20 mA a channel (assumed"),
        ("sk6805_ec15 sk6812", "3.70 A at full white, from 12 mA a channel and 1 mA idle"),
    ],
)
def test_the_current_is_the_worst_case_and_says_when_it_is_assumed(options, current):
    assert current in rzled(f"timing {options}").output


def test_a_frame_rate_is_bought_with_margin():
    def rate(options):
        output = rzled(f"timing ws2813c_2020 --pixels 1024 {options}").output
        return float(re.search(r"up to (\S+) frames/s", output)[1])

    assert rate("") < 30 <= rate("--fps 30") < rate("--fps max") <= 32


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("e6z4020 sk6812", "do not meet"),
        ("sk6812 --pixels 2000 --fps 60", "out of reach"),
        ("sk6812 --fps fast", "neither a number nor 'max'"),
        ("sk6812 --clock quick", "'quick' is no frequency"),
        ("sk6812 --clock 2", "cannot meet"),
        ("sk6821", "the nearest are"),
        ("sk6812 --plot a.txt", "must end in .png, .svg or .pdf"),
        ("sk6812 --plot no/such/folder/a.svg", "cannot write"),
    ],
)
def test_timing_says_what_it_cannot_do(options, message):
    result = rzled(f"timing {options}")
    assert (result.exit_code > 0, message in result.stderr) == (True, True)


def test_the_plot_puts_each_edge_over_its_window(tmp_path):
    timing = solve(chips.E6Z4020, 125_000_000)
    one = draw(chips.E6Z4020, 125_000_000, timing).axes[1]
    assert list(one.lines[0].get_xdata()[1:]) == [0, timing.t1h_ns, timing.t1h_ns + timing.t1l_ns]
    bands = [(band.get_x(), band.get_x() + band.get_width()) for band in one.patches]
    assert bands == [(510, 700), (910, timing.t1h_ns + 380)]

    assert rzled("timing e6z4020 --plot", tmp_path / "a.png").exit_code == 0
    with Image.open(tmp_path / "a.png") as picture:
        assert picture.format == "PNG"


def test_without_matplotlib_the_plot_says_how_to_get_it(monkeypatch, tmp_path):
    monkeypatch.setitem(sys.modules, "matplotlib", None)
    assert "[pictures]" in rzled("timing e6z4020 --plot", tmp_path / "a.png").stderr
