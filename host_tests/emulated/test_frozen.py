"""Firmware that firmware/manifest.py has frozen this very rzled into."""

import pytest
from rzled_dev.pico_w import PicoW
from rzled_dev.programs import FILES, SOURCES
from rzled_dev.two_cores import TwoCores
from rzled_dev.usb_host import run_until
from rzled_tools import boards
from rzled_tools.install.firmware import read_firmware
from rzled_tools.install.package import package_sources, package_stamp
from rzled_tools.sim.http_client import encoded_request

PLAYLIST = ["candy", "snow", "fire", "fseq", "plasma"]
NOTING = """
def noting(function):
    def effect(pixels):
        print(function.__name__)
        return function(pixels)
    return effect
"""
DRAWING = """
import binascii, time
from rzled import Matrix, Strip, effects
strip = Strip(2, 64)
matrix = Matrix(strip, 8, 8)
field = effects.Field(matrix)
for along in "random", "x", "radius":
    field.noise(effects.Axis(matrix, along, 7), -123456789, 99999, None, 7654321, 2)
    field.paint(effects.Palette("rainbow"))
    matrix.text("Ag", 0, 0, 0x123456)
    print(binascii.crc32(strip.buf))
beat = effects.Beat(60)
time.sleep_ms(100)
print(round(beat.phase() / effects.TURN, 2))
"""


@pytest.fixture(autouse=True)
def is_current(frozen_image):
    stamp = read_firmware(frozen_image, boards.get("pico_w")).frozen.stamp
    assert stamp == package_stamp(), "the image holds other sources than these"


def test_the_tree_plays_its_whole_playlist_and_serves_its_page(frozen_image):
    source = SOURCES["tree"].replace("a network", "RP2040PY-GUEST")
    source = source.replace("[candy,", "[noting(f) for f in (candy,").replace("plasma]", "plasma)]")
    pico = PicoW(FILES | {"tree.py": (NOTING + source).encode()}, firmware=frozen_image)
    pico.join()
    pico.start("import tree", exact=False)
    deadline_ns = pico.now_ns + 6e9
    # The server has run each entry once before, off screen.
    while (started := entries_in(pico))[-6:] != [*PLAYLIST, "candy"] or len(started) < 11:
        assert pico.now_ns < deadline_ns, pico.from_board
        run_until(pico, pico.now_ns + 50_000_000)
    others = [line for line in pico.from_board.decode().splitlines() if line not in PLAYLIST]
    assert others == ["Open http://192.0.2.2"]
    client, deadline_ns = pico.connect(encoded_request("GET", "/", None, {})), pico.now_ns + 3e9
    while not client.closed_ns and pico.now_ns < deadline_ns:
        pico.step(exact=False)
    assert client.received.endswith(b"\r\n\r\n" + package_sources()["lib/rzled/web/page.html"])


def entries_in(pico):
    return [line for line in pico.from_board.decode().splitlines() if line in PLAYLIST]


def test_it_draws_what_files_do_and_drops_the_solver(frozen_image, boot_two_cores):
    with TwoCores("pico_w", FILES, firmware=frozen_image) as frozen:
        assert frozen.run(DRAWING) == boot_two_cores("pico_w").run(DRAWING)
        loaded = frozen.run("import sys; print(*sys.modules)").split()
    assert "rzled._outputs.sender" in loaded and "rzled._timing.solver" not in loaded
