"""The driver beside stock `neopixel`, on real MicroPython on the emulated RP2040 at 125 MHz."""

import random
import sys
from collections.abc import Iterable, Mapping
from itertools import pairwise

from rzled import chips
from rzled_tools.install.package import board_files, package_sources
from rzled_tools.wire import judge

from .firmware_image import image_path, with_files
from .pico import CYCLE_NS, Pico
from .serial_bridge import SerialBridge

_N = 1024
_FIVE = ("SK6813_EC20", "SK6805_EC20", "SK6805_EC15", "WS2813C_2020", "E6Z4020")
_TOOLS = """
import gc, machine, micropython, time
def taken_us(action, before=lambda: None):
    worst_us = 0
    for turn in range(4):
        before()
        start_us = time.ticks_us()
        action()
        spent_us = time.ticks_diff(time.ticks_us(), start_us)
        if turn:  # the first call may load a module
            worst_us = max(worst_us, spent_us)
    return worst_us
def allocated(action):
    action()
    gc.collect()
    start = gc.mem_alloc()
    action()
    return gc.mem_alloc() - start
def assign(leds, colour):
    for index in range(1024):
        leds[index] = colour
"""
_OPEN_STRIP = "from rzled import Strip, chips; s = Strip(2, 1024, chips.SK6805_EC20%s)"
_FIRE = (
    "from rzled import Strip, effects, play; s = Strip(2, 60, 'ws2812b', max_ma=450);"
    " fire = effects.fire(s); play(s, fire, seconds=0.03)"
)
_OPEN_STOCK = "import neopixel; n = neopixel.NeoPixel(machine.Pin(3), 1024)"


def strip() -> None:
    pico = _boot()
    version = pico.run("import os; print(os.uname().release, end='')")
    print(f"One strip of {_N} pixels: MicroPython {version}, emulated")
    print(f"  {'':<52}{'rzled':>10}{'neopixel':>10}")
    ours_us, ours_bytes = _opening(pico, _OPEN_STRIP % "")
    stock_us, stock_bytes = _opening(pico, _OPEN_STOCK)
    _row("import and open, from rzled image, ms", ours_us / 1000, stock_us / 1000)
    _row("RAM, bytes", ours_bytes, stock_bytes, f"6 a pixel + {ours_bytes - 6 * _N}")
    for label, board, options in (
        ("with brightness and gamma", _boot(), ", brightness=0.5, gamma=2.2"),
        ("after rzled deploy to an empty board", _deployed(), ""),
        ("from source, as mip installs it", _boot(package_sources()), ""),
    ):
        us, size = _opening(board, _OPEN_STRIP % options)
        _row(f"  {label}, ms", us / 1000, None, f"RAM: 6 a pixel + {size - 6 * _N}")
    _row("  the README's example, 60 pixels of fire: RAM, bytes", _opening(_boot(), _FIRE)[1])
    short = _boot()
    short.run("from rzled import Strip; Strip(2, 60); Strip(3, 60)", exact=False)
    _row("  a third strip, of 60 pixels, ms", _opening(short, "Strip(4, 60)")[0] / 1000)

    pico.run("s.brightness = 0.5; s.gamma = 2.2; s.rainbow()", exact=False)
    for label, ours, stock in (
        ("show() with brightness and gamma", "s.show, s.wait", "n.write"),
        ("fill()", "lambda: s.fill((1, 2, 3))", "lambda: n.fill((1, 2, 3))"),
        ("1024 x [i] = (r, g, b)", "lambda: assign(s, (1, 2, 3))", "lambda: assign(n, (1, 2, 3))"),
    ):
        ours_ms, stock_ms = _ms(pico, ours), _ms(pico, stock)
        _row(f"{label}, ms", ours_ms, stock_ms, f"{stock_ms / ours_ms:.1f} times as fast")
    for label, action in (
        ("1024 x [i] = 0xRRGGBB", "lambda: assign(s, 0x102030)"),
        ("setting brightness", "lambda: setattr(s, 'brightness', 0.5)"),
        ("gradient()", "lambda: s.gradient(0, 0xFF8040)"),
        ("fade()", "s.fade"),
        ("rotate()", "s.rotate"),
        ("rainbow()", "s.rainbow"),
    ):
        _row(f"{label}, ms", _ms(pico, action))
    allocated = pico.run("print(allocated(s.show), allocated(n.write))").split()
    _row("allocated by show(), bytes", int(allocated[0]), int(allocated[1]))

    for label, options, picture in (
        ("gamma, dither and a limit that bites", "dither=True, max_ma=2000", "rainbow()"),
        ("gamma and a tight limit on plain white", "max_ma=500", "fill(0xFFFFFF)"),
    ):
        pico.run(f"{_OPEN_STRIP % (', gamma=2.2, ' + options)}; s.{picture}", exact=False)
        _row(f"show() with {label}, ms", _ms(pico, "s.show, s.wait"))


def neopixel() -> None:
    print(f"rzled.neopixel, emulated\n  {'':<52}{'rzled':>10}{'neopixel':>10}")
    pico = _boot()
    pico.run(
        """
import neopixel, rzled.neopixel
def three(module):
    return [module.NeoPixel(machine.Pin(pin), n) for pin, n in ((2, 8), (3, 8), (4, 1024))]
ours, stock = three(rzled.neopixel), three(neopixel)
""",
        exact=False,
    )
    for label, action in (
        ("two strips of 8 pixels written in turn", "lambda: {0}[0].write() or {0}[1].write()"),
        ("fill() of 1024 pixels", "lambda: {0}[2].fill((1, 2, 3))"),
        ("1024 x [i] = (r, g, b)", "lambda: assign({0}[2], (1, 2, 3))"),
    ):
        _row(f"{label}, ms", _ms(pico, action.format("ours")), _ms(pico, action.format("stock")))


def wire() -> None:
    print(f"On the pin, {_N} white pixels: frames/s and margin in ns, emulated")
    print(f"  {'':<14}{'fps=None':>16}{'fps=30':>16}{'fps=max':>16}{'neopixel':>16}")
    pico = _boot(pins=[2, 3])
    pico.run(f"{_OPEN_STOCK}; n.buf[0] = 0x55; n.write()")
    pico.run("import rzled._outputs.opening, rzled._timing.solver")  # spares 14 loadings
    for name in _FIVE:
        cells = []
        for fps in None, 30, "max":
            opening = f"import rzled; s = rzled.Strip(2, 1024, {name!r}, fps={fps!r})"
            # One bit is a 0, so that its margin counts too.
            pico.run(opening + "; s.fill(0xFFFFFF); s[0] = 0xFFFFFE", exact=False)
            pico.edges[2].clear()
            pico.run("s.show(); s.show(); s.wait()")
            report = judge(pico.edges[2], chips.get(name))
            if not report.in_spec:
                raise RuntimeError(f"{name} at fps={fps}: {report.violations[0]}")
            cells.append(f"{_fps(report.frame_starts_ns):.2f} {report.margin_ns:>5.0f}")
        cells.append(f"{judge(pico.edges[3], chips.get(name)).margin_ns:.0f}")
        print(f"  {name:<14}" + "".join(f"{cell:>16}" for cell in cells))


def lanes() -> None:
    print(f"Lanes of {_N} SK6805_EC20 pixels at fps=30, gamma=2.2, emulated")
    header = ("cycles/pixel", "frames/s", "margin ns", "allocated", "heap left")
    print(f"  {'':<40}" + "".join(f"{title:>13}" for title in header))
    three_strips = ((26, 1), (27, 1), (28, 1))
    _lanes_row("16 lanes", [(0, 16)])
    _lanes_row("16 lanes, dither and a limit that bites", [(0, 16)], "dither=True, max_ma=20000")
    _lanes_row("23 lanes", [(0, 23)])
    _lanes_row("26 pins: 16 and 7 lanes and 3 strips", [(0, 16), (16, 7), *three_strips])


def _lanes_row(label: str, groups: list[tuple[int, int]], options: str = "") -> None:
    pins = [pin for first, count in groups for pin in range(first, first + count)]
    pico = _from_image(board_files(), pins)
    tile = random.Random(1).randbytes(3 * 61)  # a prime, so that every lane differs
    common = f"{_N}, 'SK6805_EC20', fps=30, gamma=2.2, {options}"
    opening = f"Lanes(p, c, {common}) if c > 1 else Strip(p, {common})"
    pico.run("from rzled import Lanes, Strip", exact=False)
    pico.run(f"outputs = [{opening} for p, c in {groups}]", exact=False)
    pico.run(_TOOLS, exact=False)
    pico.run(
        f"""
for output in outputs:
    for at in range(0, len(output.buf), {len(tile)}):
        output.buf[at : at + {len(tile)}] = {tile!r}[: len(output.buf) - at]
def show():
    for output in outputs:
        output.show()
def wait():
    for output in outputs:
        output.wait()
def measure():
    gc.collect()
    used, start_us = gc.mem_alloc(), time.ticks_us()
    show()
    spent_us = time.ticks_diff(time.ticks_us(), start_us)
    show()
    show()
    wait()
    used = gc.mem_alloc() - used
    print(spent_us, used, gc.mem_free())
""",
        exact=False,
    )
    spent_us, allocated, free = map(int, pico.run("measure()").split())
    reports = {pin: judge(pico.edges[pin], chips.SK6805_EC20) for pin in pins}
    for first, count in groups:
        picture = (tile * (count * _N // 61 + 1))[: count * _N * 3]
        for lane in range(count):
            report = reports[first + lane]
            if not report.in_spec or report.frame_count != 3:
                raise RuntimeError(
                    f"pin {first + lane}: {report.frame_count} frames, or out of spec"
                )
            if not options:
                _check_bytes(report.frames, picture[lane * _N * 3 :][: _N * 3])
    cells = (
        f"{spent_us * 1000 / CYCLE_NS / (len(pins) * _N):.1f}",
        f"{min(_fps(report.frame_starts_ns) for report in reports.values()):.2f}",
        f"{min(report.margin_ns or 0 for report in reports.values()):.0f}",
        allocated,
        free,
    )
    print(f"  {label:<40}" + "".join(f"{cell:>13}" for cell in cells))
    if len(groups) == 1 and not options:
        setting_ms = _ms(pico, "lambda: setattr(outputs[0], 'brightness', 0.5)")
        print(f"    setting their brightness takes {setting_ms:.2f} ms")


def _check_bytes(frames: list[bytes], rgb: bytes) -> None:
    # 0.502: the curve is rounded to 1/256 of a step before the step itself is.
    wanted = [255 * (rgb[at + c] / 255) ** 2.2 for at in range(0, len(rgb), 3) for c in (1, 0, 2)]
    for frame in frames:
        if any(abs(byte - exact) > 0.502 for byte, exact in zip(frame, wanted, strict=True)):
            raise RuntimeError("a lane's bytes differ from its pixels")


def _boot(files: Mapping[str, bytes] | None = None, pins: Iterable[int] = ()) -> Pico:
    pico = _from_image(files or board_files(), pins)
    pico.run(_TOOLS, exact=False)
    return pico


def _from_image(files: Mapping[str, bytes], pins: Iterable[int]) -> Pico:
    """With the filesystem laid out as `rzled image` does it, which the time to open depends on."""
    with with_files("pico", files) as image:
        return Pico(image, None, pins)


def _deployed() -> Pico:
    """Files that the board has written itself take longer to find than those of an image."""
    pico = Pico(image_path(), raw_repl=False)
    with SerialBridge(pico) as bridge:
        rzled = [sys.executable, "-c", "from rzled_tools.cli import main; main()"]
        bridge.run([*rzled, "deploy", "--port", bridge.url], limit_s=1800).check_returncode()
    pico.enter_raw_repl()
    pico.run(_TOOLS, exact=False)
    return pico


def _opening(pico: Pico, statement: str) -> tuple[int, int]:
    """The time in us that `statement` takes, and the bytes that it keeps."""
    printed = pico.run(
        f"""
gc.collect()
used, start_us = gc.mem_alloc(), time.ticks_us()
{statement}
spent_us = time.ticks_diff(time.ticks_us(), start_us)
gc.collect()
print(spent_us, gc.mem_alloc() - used)
""",
        limit_ms=20_000,
    )
    spent_us, kept_bytes = map(int, printed.split())
    return spent_us, kept_bytes


def _ms(pico: Pico, arguments: str) -> float:
    return int(pico.run(f"print(taken_us({arguments}))")) / 1000


def _fps(starts_ns: list[float]) -> float:
    return 1e9 / max(later - earlier for earlier, later in pairwise(starts_ns))


def _row(label: str, ours: float, stock: float | None = None, remark: str = "") -> None:
    cells = [f"{x:.2f}" if isinstance(x, float) else "" if x is None else x for x in (ours, stock)]
    print(f"  {label:<52}{cells[0]:>10}{cells[1]:>10}  {remark}".rstrip())
