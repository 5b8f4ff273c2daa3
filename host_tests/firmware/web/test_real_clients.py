"""Chromium and PyPI's `wled` client, against `rzled run --listen` on 127.0.0.1."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from pathlib import Path

import pytest
from lamp import BLUE, WARM

WLED_SESSION = Path(__file__).parents[2] / "wled_session.py"
OLD_WLED = Path(sys.prefix, "wled-0.21")
BROWSER = shutil.which("chromium") or shutil.which("chromium-browser")
NAME = "Desk <b>&amp;"
# `rzled run`, which also tells what its LEDs show
RUNNER = """
import json, sys
from pathlib import Path
from rzled_tools.preview.options import Options
from rzled_tools.preview.session import Session
session = Session(Path(sys.argv[1]), Options("pico_w", seconds=120, listen=True))
def tell():
    if 2 in session.shown:
        Path("leds.new").write_text(json.dumps(session.shown[2][1].tolist()))
        Path("leds.new").replace("leds.json")
session.on_look = tell
session.run()
"""
SCRIPT = f"""
import network
from rzled import Light, Strip, web
network.WLAN().active(True)
web.Server(Light(Strip(2, 8, order="RGB")), name={NAME!r}, port=%d).run()
"""


class Running:
    def __init__(self, folder):
        self.folder = folder
        with socket.socket() as probe:
            probe.bind(("127.0.0.1", 0))
            self.port = probe.getsockname()[1]
        (folder / "main.py").write_text(SCRIPT % self.port)

    def start(self):
        command = [sys.executable, "-c", RUNNER, self.folder / "main.py"]
        self.process = subprocess.Popen(command, cwd=self.folder, stdout=subprocess.PIPE, text=True)
        self.url = next(line for line in self.process.stdout if line.startswith("TCP")).split()[1]

    def stop(self):
        self.process.kill()
        self.process.communicate()

    def leds(self):
        return [tuple(pixel) for pixel in json.loads((self.folder / "leds.json").read_text())]

    def comes_to(self, condition):
        """`condition` is the colour of all LEDs, or a test of them."""
        test = condition if callable(condition) else lambda leds: set(leds) == {condition}
        end_s = time.monotonic() + 15
        while not ((self.folder / "leds.json").exists() and test(self.leds())):
            assert time.monotonic() < end_s, self.leds()
            time.sleep(0.03)


@pytest.fixture
def running(tmp_path):
    # Only one program can have DDP's port, so tests that run side by side take turns by its number.
    with socket.socket() as turn:
        for _ in range(1500):
            try:
                turn.bind(("127.0.0.1", 4048))
                break
            except OSError:
                time.sleep(0.1)
        running = Running(tmp_path)
        running.start()
        yield running
        running.stop()


@pytest.mark.parametrize("is_old", [True, False], ids=["0.21.0", "newest"])
def test_the_wled_client_reads_sets_and_listens(is_old, request):
    pytest.importorskip("wled", reason="it has no wheel for this system")
    if is_old and not OLD_WLED.is_dir():
        pytest.skip("wled 0.21.0 is not installed; `make test` installs it")
    running = request.getfixturevalue("running")
    environment = os.environ | {"PYTHONPATH": str(OLD_WLED) if is_old else ""}
    command = [sys.executable, WLED_SESSION, str(running.port)]
    seen = json.loads(subprocess.check_output(command, env=environment))
    assert (seen.pop("version") == "0.21.0") == is_old and seen.pop("name") == NAME
    assert seen == {
        "first": [True, 255, list(WARM), "solid", 128],
        "off": [False, 255, list(WARM), "solid", 128],
        "comet": [True, 128, list(WARM), "comet", 168],
        "greeting": [True, 128, list(WARM), "comet", 168],
        "heard": [True, 128, list(BLUE), "solid", 168],
    }
    running.comes_to((0, 0, 58))


@pytest.fixture
def open_tab(request):
    playwright = pytest.importorskip(
        "playwright.sync_api", reason="it has no wheel for this system"
    )
    if not BROWSER:
        pytest.skip("the page's tests were skipped: they need `chromium` on the PATH")
    running, errors = request.getfixturevalue("running"), []
    playwright.expect.set_options(timeout=20_000)
    only_loopback = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    with playwright.sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=BROWSER, args=[only_loopback])

        def open_tab():
            tab = browser.new_page(viewport={"width": 360, "height": 740})
            tab.on("pageerror", errors.append)
            tab.goto(running.url)
            playwright.expect(tab.get_by_role("heading", level=1)).to_have_text(NAME)
            return tab

        yield open_tab
        browser.close()
    assert not errors


def test_each_control_changes_the_leds_and_a_second_tab_follows(open_tab, running):
    from playwright.sync_api import expect

    tab, other = open_tab(), open_tab()
    assert tab.evaluate("document.documentElement.scrollWidth") == 360

    def slide(label, value, wanted):
        tab.get_by_label(label).fill(str(value))
        running.comes_to(wanted)
        expect(other.get_by_label(label)).to_have_value(str(value))

    def choose(group, name, wanted):
        tab.get_by_role("radiogroup", name=group).get_by_label(name).check()
        running.comes_to(wanted)
        expect(other.get_by_role("radiogroup", name=group).get_by_label(name)).to_be_checked()

    running.comes_to(WARM)
    slide("Hue", 240, BLUE)
    slide("Saturation", 50, (55, 55, 255))  # as bright as 50% is on a screen
    slide("White, warm to cool", 2000, (255, 66, 2))
    slide("Brightness", 128, (58, 15, 0))
    tab.get_by_label("Brightness").press("End")
    tab.get_by_role("button", name="Effect's own").press("Enter")
    running.comes_to(WARM)
    choose("Effect", "rainbow", lambda leds: len(set(leds)) == 8)
    choose("Palette", "ice", lambda leds: all(blue >= green >= red for red, green, blue in leds))
    tab.get_by_label("Speed").fill("0")
    expect(other.get_by_label("Speed")).to_have_value("0")
    assert other.request.get(running.url + "json/state").json()["seg"][0]["sx"] == 0

    def pictures_in_a_second():
        time.sleep(0.5)
        return len({tuple(running.leds()) for _ in range(40) if not time.sleep(0.025)})

    slow = pictures_in_a_second()
    tab.get_by_label("Speed").fill("200")
    assert pictures_in_a_second() > slow
    other.get_by_role("button", name="Power").press("Space")
    running.comes_to((0, 0, 0))
    expect(tab.get_by_role("button", name="Power")).to_have_attribute("aria-pressed", "false")


def test_the_page_says_when_it_has_lost_the_board_and_finds_it_again(open_tab, running):
    from playwright.sync_api import expect

    tabs = [open_tab() for _ in range(4)]  # the last gets no WebSocket
    tabs[3].get_by_role("button", name="Power").click()
    expect(tabs[0].locator("#status")).to_have_text("Off")
    running.stop()
    for tab in tabs:
        expect(tab.locator("#status")).to_contain_text("Connection lost")
    running.start()
    for tab in tabs:
        expect(tab.locator("#status")).to_have_text("On")
    tabs[1].get_by_label("Hue").fill("240")
    running.comes_to(BLUE)
    for tab in tabs:
        expect(tab.get_by_label("Hue")).to_have_value("240")
