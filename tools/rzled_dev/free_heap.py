"""How much heap a program leaves on real MicroPython, to hold the simulator's estimate against."""

from collections.abc import Mapping
from functools import cache
from pathlib import Path

from rzled_tools.install.microdot import microdot_files
from rzled_tools.install.package import board_files

from .two_cores import TwoCores

_DONE = " bytes at the least"
# Runs on the board, beside the program. Once nothing loads and the heap is steady, it notes what
# is free and picks a light's next effect. A sequence draws one frame for each look, in which its
# next entry starts and the last one fades, so that every crossfade is measured.
# The probe uses only names that the firmware or rzled has anyway, as a few more could make the
# table of names grow. The radio's driver takes no heap, so a stand-in will do.
_PROBE = """
import gc, machine, sys
class network:
    STA_IF = PM_NONE = 0
    __init__ = connect = disconnect = lambda *args, **kw: None
    hostname = lambda *args: ""
    config = lambda *args, **kw: b""
    active = isconnected = status = lambda *args: 3
    ifconfig = lambda self: ("0.0.0.0",) * 4
network.WLAN = network
sys.modules["network"] = network
class scan:
    min, value, modules, count, timeout, names = 1 << 29, 0, 0, 0, 8, %r
    threshold, repeat, index, busy = 50, 0, 0, %r
    def register(light, *args, **kw):
        scan.light = light = light(*args, **kw)
        scan.names = light.names
        return light
    def sequence(pixels, functions, **kw):
        def start(pixels):
            scan.index += 1
            return functions[scan.index %% len(functions)](pixels)
        scan.busy, scan.repeat = True, len(functions)
        for _ in effects.sequence(pixels, [start] * len(functions), 0.001):
            scan.busy = False
            while not scan.busy:
                yield
    def step(timer):
        module = sys.modules.get("rzled._loading")
        busy = not hasattr(module, "Packing") or module.lock.interrupted()
        busy = busy or scan.busy or scan.names is None
        module = sys.modules.get("rzled._signs.text")  # a font's drawings stay while it is made
        if busy or (module and not module._made) or len(sys.modules) != scan.modules:
            scan.modules, scan.count = len(sys.modules), 0
        scan.count += 1
        if scan.count > scan.timeout:
            gc.collect()
            value, scan.value = scan.value, gc.mem_free()
            scan.count, scan.timeout = 0, 5
            scan.threshold *= 2  # some heaps are never quite steady
            if scan.min < 1 << 29 or abs(value - scan.value) < scan.threshold:
                scan.min, scan.timeout = min(scan.min, scan.value), 3
                if scan.names:
                    scan.light.set(0, on=True, effect=scan.names.pop())
                elif scan.repeat:
                    scan.busy, scan.repeat = True, scan.repeat - 1
                else:
                    timer.deinit()
                    print("\\n%%d%s" %% (scan.min + scan.size))
scan.timer = machine.Timer(period=30, callback=scan.step)
gc.collect()
scan.size = gc.mem_alloc() - size
execfile("code")
"""


@cache
def deployed_files() -> dict[str, bytes]:
    return board_files() | microdot_files(["websocket"], "armv6m", (1, 28, 0))


def least_free_bytes(
    board: str, source: str, files: Mapping[str, bytes], frozen: Path | None = None
) -> int:
    """While it plays each effect of its light, and each fade of a sequence, with no radio."""
    source = source.replace("effects.sequence(", "scan.sequence(")
    source = source.replace("= Light(", "= scan.register(Light, ")
    source = source.replace(", button=button", "")  # the emulator has no pull-ups, so it reads held
    files = {**({} if frozen else deployed_files()), **files, "code": source.encode()}
    with TwoCores(board, files, firmware=frozen) as pico:
        pico.run("import gc; gc.collect(); size = gc.mem_alloc()")
        # The probe waits until a light has given it the names of its effects, as the heap can
        # look steady while a large Shape is still being made. With no light it need not wait.
        names = None if "scan.register" in source else ()
        probe = _PROBE % (names, "scan.sequence" in source, _DONE)
        printed = pico.run_until(probe, _DONE, 30_000)
    if "MemoryError" in printed:
        raise MemoryError(printed)
    if "Traceback" in printed or "rzled:" in printed:
        raise RuntimeError(printed)
    return int(printed.rpartition("\n")[2])
