"""Each way of getting rzled onto a board ends with a lit chain, on real MicroPython."""

import ast
import json
import re
import shutil
import sys
from math import inf
from pathlib import Path

import pytest
import synthetic_uf2
from click.testing import CliRunner
from rzled import chips
from rzled_dev.pico import BoardError, Pico
from rzled_dev.serial_bridge import SerialBridge
from rzled_tools.cli import main
from rzled_tools.install import manifest
from rzled_tools.install.modules import listed_modules, official_modules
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


def check_traceback(pico):
    """Stops the board's program; each frame of a refusal must lie in the function that it names."""
    pico.enter_raw_repl()
    with pytest.raises(BoardError) as refusal:
        pico.run("import rzled\nrzled.Strip(3, -1)", exact=False)
    frames = re.findall(r'File "(rzled\..*)", line (\d+), in (\w+)', str(refusal.value))
    assert any(name.count(".") == 2 for name, _, _ in frames), refusal.value
    for name, line, function in frames:
        nodes = ast.walk(ast.parse(package_sources()[f"lib/{name.replace('.', '/')}.py"]))
        around = [n for n in nodes if getattr(n, "lineno", inf) <= int(line) <= n.end_lineno]
        assert function in [node.name for node in around if isinstance(node, ast.FunctionDef)]
    assert any(isinstance(node, ast.Raise) for node in around)


def test_an_image_lights_the_chain_and_deploy_replaces_its_endless_loop(firmware_image, tmp_path):
    script, image = tmp_path / "first.py", tmp_path / "out.uf2"
    palette = tmp_path / "lib/palette.py"
    script.write_text("import palette\n" + SCRIPT.format("palette.COLOUR"), encoding="utf-16")
    palette.parent.mkdir()
    palette.write_text("COLOUR = 0x102030\n", encoding="utf-8-sig", newline="\r\n")
    arguments = ["image", script, "--board", "pico", "--firmware", firmware_image, "-o", image]
    made = CliRunner().invoke(main, map(str, arguments))
    assert made.exit_code == 0, made.output
    pico = Pico(image, pins=[PIN], raw_repl=False)
    with SerialBridge(pico) as bridge:
        assert next_frame(pico) == b"\x20\x10\x30" * 2

        palette.write_text("COLOUR = 0x405060\n")
        deployed = bridge.run([*RZLED, "deploy", script, "--port", bridge.url])
        assert deployed.returncode == 0, deployed.stdout
        assert "1 copied, 0 removed" in deployed.stdout and "Warning" not in deployed.stdout
        assert next_frame(pico) == b"\x50\x40\x60" * 2


@pytest.mark.parametrize("starter", ["main.py", "boot.py"])
def test_a_programs_watchdog_stands_still_during_a_deploy(firmware_image, starter):
    files = board_files()
    del files["lib/rzled/chips.mpy"]
    files["main.py"] = b"import time\nwhile True:\n    dog.feed()\n    time.sleep_ms(50)\n"
    start = b"import machine\ndog = machine.WDT(timeout=1000)\n"
    files[starter] = start + files.get(starter, b"")
    pico = Pico(firmware_image, files, raw_repl=False)
    watchdog, running = pico.mcu.watchdog, []
    # The emulator skips the time in which the board waits for the PC, so it would bite at once.
    watchdog.on_watchdog_trigger = lambda: None
    while not watchdog.timer.enable:
        pico.step(exact=False)
    with SerialBridge(pico) as bridge:

        def note_while_copying():
            if b"f.write(" in bridge.sent and b"\r\x02\x04" not in bridge.sent:
                running.append(watchdog.timer.enable)

        deployed = bridge.run([*RZLED, "deploy", "--port", bridge.url], None, note_while_copying)
    assert "1 copied" in deployed.stdout and set(running) == {False}
    while not watchdog.timer.enable:  # the restarted program has it again
        assert b">>> " not in pico.from_board
        pico.step(exact=False)


def test_an_upgrade_killed_in_mid_file_is_mended_by_a_rerun(firmware_image, tmp_path):
    # Most of the package is there already, since the emulator copies only 1 KB a second.
    files = {path: mpy for path, mpy in board_files().items() if "/_chips/" not in path}
    old = dict.fromkeys(["lib/rzled/__init__.mpy", "lib/rzled/_gone/_opening.mpy"], b"M\x06old")
    files |= old | {manifest.PATH: manifest.encode(manifest.describe(old))}
    files["lib/rzled/chips.py"] = package_sources()["lib/rzled/chips.py"]
    users = {"notes.txt": b"mine", "lib/mine.py": b"# mine\n" * 100}
    script = tmp_path / "lights.py"
    script.write_text(SCRIPT.format("0x708090"), encoding="utf-8")
    pico = Pico(firmware_image, files | users, pins=[PIN], raw_repl=False)
    with SerialBridge(pico) as bridge:
        deploy = [*RZLED, "deploy", script, "--port", bridge.url]

        def in_second_module():
            between_renames = bridge.sent.split(b"os.rename(")  # the manifest's comes first
            return len(between_renames) > 2 and b"f.write(" in between_renames[2]

        killed = bridge.run(deploy, kill_when=in_second_module)
        assert "[1/" in killed.stdout and "[2/" not in killed.stdout

        mended = bridge.run(deploy)
        assert mended.returncode == 0, mended.stdout
        assert next_frame(pico) == b"\x80\x70\x90" * 2
    check_traceback(pico)

    pico.run("with open('later.txt', 'w') as file: file.write('written as usual')", exact=False)
    flash = bytearray(pico.mcu.flash)
    left = synthetic_uf2.files_in(flash)
    del left[manifest.PATH]
    made = {"main.py": script.read_bytes(), "later.txt": b"written as usual"}
    assert left == board_files() | users | made
    assert "_gone" not in synthetic_uf2.mount(flash).listdir("lib/rzled")


def test_mip_makes_the_packages_folders(firmware_image, tmp_path):
    # mip takes seconds a kilobyte here, so it gets only one folder. A quicker test has it copy all.
    sources = {path: text for path, text in package_sources().items() if "/_chips/" in path}
    package = json.loads((ROOT / "package.json").read_bytes())
    package["urls"] = [url for url in package["urls"] if f"lib/{url[0]}" in sources]
    (tmp_path / "package.json").write_text(json.dumps(package))
    shutil.copytree(ROOT / "firmware", tmp_path / "firmware")
    pico = Pico(firmware_image, raw_repl=False)
    with SerialBridge(pico) as bridge:
        mip = [*MPREMOTE, "connect", bridge.url, "mip", "install", "./package.json"]
        installed = bridge.run(mip, cwd=tmp_path)
    assert installed.returncode == 0, installed.stdout
    assert synthetic_uf2.files_in(bytearray(pico.mcu.flash)) == sources != {}


def test_after_a_mip_install_mpremote_run_lights_a_rainbow(firmware_image):
    pico = Pico(firmware_image, package_sources(), pins=[PIN], raw_repl=False)
    with SerialBridge(pico) as bridge:
        run = [*MPREMOTE, "connect", bridge.url, "run", ROOT / "firmware/examples/rainbow.py"]
        ran = bridge.run(run, kill_when=lambda: bool(pico.edges[PIN]), limit_s=1200)
        assert pico.edges[PIN], ran.stdout
        frame = next_frame(pico)
    pixels = [frame[at : at + 3] for at in range(0, len(frame), 3)]
    leading_primaries = {pixel.index(max(pixel)) for pixel in pixels}
    assert leading_primaries == {0, 1, 2}


@pytest.mark.parametrize("wifi", [False, True], ids=["Pico", "Pico W"])
def test_image_knows_the_modules_of_the_official_firmware(request, wifi):
    pico = request.getfixturevalue("boot_pico_w" if wifi else "boot")()
    listed = listed_modules(pico.run("help('modules')", exact=False))
    assert listed == official_modules(wifi)
