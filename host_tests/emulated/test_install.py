"""Each way of getting rzled onto a board ends with a lit chain, on real MicroPython."""

import sys
from pathlib import Path

from click.testing import CliRunner
from rzled import chips
from rzled_dev.pico import Pico
from rzled_dev.serial_bridge import SerialBridge
from rzled_tools.cli import main
from rzled_tools.install.package import board_files, package_sources
from rzled_tools.wire import judge

ROOT = Path(__file__).parents[2]
RZLED = [sys.executable, "-c", "from rzled_tools.cli import main; main()"]
MPREMOTE = [sys.executable, "-m", "mpremote"]
PIN = 2
QUIET_NS = 200_000  # longer than any bit, shorter than the reset

SCRIPT = """\
from rzled import Strip  # f\xfcr zwei LEDs
strip = Strip(2, 2)
strip.fill({})
while True:
    strip.show()
"""


def next_frame(pico, limit_ms=20_000):
    """Run until the pin wakes, then judge the next whole frame, recorded cycle for cycle."""
    edges, deadline_ns = pico.edges[PIN], pico.now_ns + limit_ms * 1_000_000

    def run_until(done, exact=True):
        while not done():
            failed = pico.now_ns > deadline_ns or pico.from_board.endswith(b">>> ")
            assert not failed, f"no frame; the board said {pico.from_board.decode()}"
            pico.step(exact)

    def frame_starts():
        return [n for n in range(1, len(edges)) if edges[n][0] - edges[n - 1][0] > QUIET_NS]

    seen = len(edges)
    run_until(lambda: len(edges) > seen, exact=False)
    del edges[:-1]
    run_until(lambda: len(frame_starts()) >= 2)
    start, end = frame_starts()[:2]
    report = judge(edges[start : end + 1], chips.COMMON)
    assert report.in_spec, report.violations
    return report.frames[0]


def test_an_image_lights_the_chain_and_deploy_replaces_its_endless_loop(firmware_image, tmp_path):
    script, image = tmp_path / "first.py", tmp_path / "out.uf2"
    script.write_text(SCRIPT.format("0x102030"), encoding="utf-16", newline="\r\n")
    arguments = ["image", script, "--board", "pico", "--firmware", firmware_image, "-o", image]
    made = CliRunner().invoke(main, map(str, arguments))
    assert made.exit_code == 0, made.output
    pico = Pico(image, pins=[PIN], raw_repl=False)
    with SerialBridge(pico) as bridge:
        assert next_frame(pico) == b"\x20\x10\x30" * 2

        script.write_text(SCRIPT.format("0x405060"), encoding="utf-8-sig", newline="\r\n")
        deployed = bridge.run([*RZLED, "deploy", script, "--port", bridge.url])
        assert deployed.returncode == 0, deployed.stdout
        assert "1 copied, 0 removed" in deployed.stdout
        assert next_frame(pico) == b"\x50\x40\x60" * 2


def test_a_deploy_killed_in_mid_file_is_mended_by_a_rerun(firmware_image, tmp_path):
    # Most of the package is there already, since the emulator copies only 2 KB a second.
    files = board_files()
    for module in ("__init__", "_checks", "_opening"):
        del files[f"lib/rzled/{module}.mpy"]
    files["lib/rzled/_opening.py"] = package_sources()["lib/rzled/_opening.py"]
    script = tmp_path / "lights.py"
    script.write_text(SCRIPT.format("0x708090"), encoding="utf-8")
    pico = Pico(firmware_image, files, pins=[PIN], raw_repl=False)
    with SerialBridge(pico) as bridge:
        deploy = [*RZLED, "deploy", script, "--port", bridge.url]

        def in_second_module():
            between_renames = bridge.sent.split(b"os.rename(")  # the manifest's comes first
            return len(between_renames) > 2 and b"f.write(" in between_renames[2]

        killed = bridge.run(deploy, kill_when=in_second_module)
        assert "[1/4]" in killed.stdout and "[2/4]" not in killed.stdout

        mended = bridge.run(deploy)
        assert mended.returncode == 0, mended.stdout
        assert "3 copied, 1 removed" in mended.stdout
        assert next_frame(pico) == b"\x80\x70\x90" * 2


def test_mip_install_and_mpremote_run_light_a_rainbow(firmware_image):
    pico = Pico(firmware_image, pins=[PIN], raw_repl=False)
    with SerialBridge(pico) as bridge:
        mpremote = [*MPREMOTE, "connect", bridge.url]
        installed = bridge.run([*mpremote, "mip", "install", "./package.json"], cwd=ROOT)
        assert installed.returncode == 0, installed.stdout

        example = ROOT / "firmware/examples/rainbow.py"
        ran = bridge.run([*mpremote, "run", example], kill_when=lambda: bool(pico.edges[PIN]))
        assert pico.edges[PIN], ran.stdout
        frame = next_frame(pico)
    pixels = [frame[at : at + 3] for at in range(0, len(frame), 3)]
    assert {pixel.index(max(pixel)) for pixel in pixels} == {
        0,
        1,
        2,
    }  # each primary leads somewhere
