"""What real MicroPython puts on the pins of an emulated RP2040."""

import re
import subprocess
import sys
from pathlib import Path

import pytest
from leds import (
    FIVE,
    KEEP_LOADED,
    LEAST_MARGIN_NS,
    SHEETS,
    SK,
    frames,
    grb,
    noise,
    twins_in_place_of_assembly,
)
from rzled_tools.install.package import board_files, compile_source
from rzled_tools.sim import Board
from rzled_tools.wire import judge


def from_first_edge(edges):
    return [(ns - edges[0][0], level) for ns, level in edges]


def on_both(boot, pins, setup, shows):
    """The edges of each pin, which must be the simulator's to the ns."""
    pico = boot(pins, setup)
    pico.run(shows)
    with Board() as board:
        exec("import rzled\n" + setup + "\n" + shows, {})
        for pin in pins:
            assert from_first_edge(pico.edges[pin]) == from_first_edge(board.edges(pin)), pin
    return pico.edges


def test_the_five_chips_at_once_have_their_margins_and_the_simulators_edges(boot):
    # Two frames of 96 bytes each, queued back to back, so that the reset is the PIO's own.
    setup = f"""
strips = [rzled.Strip(pin, 32, name) for pin, name in enumerate({FIVE})]
for strip in strips:
    strip.buf[:] = {noise(96)}
"""
    shows = "for s in strips:\n    s.show()\n    s.show()\nfor s in strips:\n    s.wait()"
    edges = on_both(boot, range(5), setup, shows)
    for pin, name in enumerate(FIVE):
        assert frames(edges[pin], name) == [grb(noise(96))] * 2
        assert judge(edges[pin], SHEETS[name]).margin_ns >= LEAST_MARGIN_NS[name]


def test_eight_strips_of_one_chip_run_at_once(boot):
    setup = f"""
strips = [rzled.Strip(pin, 9 + pin) for pin in range(8)]
for strip in strips:
    strip.buf[:] = {noise(48)}[:len(strip.buf)]
"""
    edges = on_both(boot, range(8), setup, "for s in strips: s.show()\nfor s in strips: s.wait()")
    for pin in range(8):
        assert frames(edges[pin], "WS2813C_2020") == [grb(noise(48)[: 27 + 3 * pin])]


def test_unequal_lanes_are_in_spec_and_byte_exact_for_every_chip(boot):
    pico = boot(range(25), KEEP_LOADED)
    for count, shift in (1, 0), (3, 1), (8, 2), (9, 3), (16, 4), (23, 5):
        lengths = [1 + (3 * lane + shift) % 5 for lane in range(count)]
        picture = noise(3 * sum(lengths), count)
        for name in FIVE:
            pico.run(f"l = rzled.Lanes(1, {count}, {lengths}, {name!r})", exact=False)
            for edges in pico.edges.values():
                edges.clear()
            pico.run(f"l.buf[:] = {picture}\nl.show()\nl.show()\nl.close()")
            at = 0
            for pin, n in enumerate(lengths, 1):
                assert frames(pico.edges[pin], name) == [grb(picture[at : at + 3 * n])] * 2
                widths = judge(pico.edges[pin], SHEETS[name]).widths_ns
                assert all(low == high for low, high in widths.values())
                at += 3 * n
            assert pico.edges[0] == pico.edges[count + 1] == []


def test_inverted_outputs_idle_high_without_a_glitch(boot):
    setup = "outputs = rzled.Strip(2, 2, invert=True), rzled.Lanes(3, 2, [1, 2], invert=True)"
    pico = boot([2, 3], setup)
    pico.run("for o in outputs:\n    o.fill(0x010203)\n    o.show()\n    o.close()")
    for pin, n in (2, 2), (3, 1):
        mirrored = [(ns, 1 - level) for ns, level in pico.edges[pin][1:]]
        assert frames(mirrored, "WS2813C_2020") == [b"\2\1\3" * n]


@pytest.mark.parametrize("thumb", [True, False], ids=["assembly", "viper twins"])
def test_the_board_computes_what_cpython_does(boot, thumb):
    files = board_files() if thumb else twins_in_place_of_assembly()
    script = Path(__file__).parents[1] / "portable_checks.py"
    files["lib/checks.mpy"] = compile_source(script.read_bytes(), "checks", "armv6m", (1, 23, 0))
    printed = boot(files=files).run("import checks", exact=False).splitlines()
    assert printed == subprocess.check_output([sys.executable, script], text=True).splitlines()


def test_selftest_agrees_with_the_recorded_edges_and_can_fail(boot):
    pico = boot([2], KEEP_LOADED)
    for name in [*FIVE, "COMMON"]:
        pico.run(
            f"strip = rzled.Strip(2, 3, {name!r}, sm=0)\nimport rzled._hardware.selftest",
            exact=False,
        )
        pico.edges[2].clear()
        printed = pico.run("print(strip.selftest())")
        assert printed.endswith("PASS\nTrue\n")
        recorded = judge(pico.edges[2][:96], SHEETS[name if name in SHEETS else SK]).widths_ns
        rows = re.findall(r"^(\w+) +(\d+)\.\.(\d+)", printed, re.MULTILINE)
        assert len(rows) == 6
        for phase, least, most in rows:
            assert (int(least), int(most)) == pytest.approx(recorded[phase.lower()], abs=3 * 8)

    pico.held_low.add(2)
    assert "FAIL: pulses missing on pin 2" in pico.run("assert not strip.selftest()")
    pico.held_low.clear()
    wrong_divider = "machine.mem32[0x502000C8] = 3 << 16\nassert not strip.selftest()"
    assert "FAIL: T0H out of spec" in pico.run(wrong_divider)
