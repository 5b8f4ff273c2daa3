"""`machine`'s sleeps and resets."""

import math
from typing import NoReturn

from ..errors import Unsupported
from ..runtime import call
from ._support import to_int

_TICK_NS = 1_000_000  # the longest that idle() sleeps
_GATED_HZ = 1000  # as good as stopped, while edges still settle for those who watch


def idle() -> None:
    """Sleep until a timer's interrupt, and for a millisecond at most."""
    runtime = call()
    now_ns, timers = runtime.soc.clock.now_ns, runtime.cpu.timers.heap
    runtime.cpu.spend(max(0, min(_TICK_NS, timers[0][0] - now_ns if timers else _TICK_NS)))


def lightsleep(ms: int | None = None, /) -> None:
    """PIO and DMA stop where they are. An interrupt wakes the board, at the clock that it boots."""
    runtime = call()
    soc, cpu = runtime.soc, runtime.cpu
    if ms is not None and (to_int(ms) <= 1 or cpu.second.in_use):
        cpu.spend(max(0, ms) * 1_000_000)
        return
    wake_ns = math.inf if ms is None else soc.clock.now_ns + ms * 1_000_000
    wake_ns = min(wake_ns, cpu.timers.heap[0][0]) if cpu.timers.heap else wake_ns
    watched, levels = sum(1 << pin for pin in runtime.inputs.irq_pins), soc.gpio.levels_now()
    were_off = cpu.disable_irq()
    soc.set_clock(_GATED_HZ)
    try:
        cpu.sleep_until(
            None if wake_ns == math.inf else int(wake_ns),
            lambda: bool((soc.gpio.levels_now() ^ levels) & watched),
            "lightsleep()",
        )
    finally:
        soc.set_clock(runtime.mcu.boot_hz)
        cpu.restore_irq(were_off)
    call()


def deepsleep(ms: int | None = None, /) -> NoReturn:
    lightsleep(ms)
    reset()


def reset() -> NoReturn:
    """The script starts again, as a main.py does."""
    runtime = call()
    if not runtime.runs_script:
        raise Unsupported("a reset outside a running script")
    runtime.wants_reset = True
    runtime.cpu.stop()
