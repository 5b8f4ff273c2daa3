"""MicroPython's `gc`. Its figures are estimates, and the heap never runs out."""

import gc as host_gc
import io
import sys
from unittest.mock import patch

from ..runtime import call, current

_FULL_EVERY_NS = 10**9
_HOST_OPEN = open


def collect() -> None:
    """Closes the DMA objects that nothing refers to."""
    runtime = call()
    # The host's whole heap takes tens of milliseconds, and scripts collect on every frame.
    if runtime.channels:
        now_ns = runtime.soc.clock.now_ns
        full = now_ns >= runtime.state.get("next full collection", 0)
        host_gc.collect(2 if full else 1)
        if full:
            runtime.state["next full collection"] = now_ns + _FULL_EVERY_NS
    runtime.finalise_channels()


def enable() -> None:
    current().state["gc off"] = False


def disable() -> None:
    current().state["gc off"] = True


def isenabled() -> bool:
    return not current().state.get("gc off")


def mem_free() -> int:
    runtime = current()
    # The estimate reads the host's files, also while a test makes the board's fail.
    with patch.object(io, "open", _HOST_OPEN):
        estimate = runtime.heap.estimate(at_its_largest=runtime.heap.has_stopped)
    # rzled makes its own allowance for what can load later.
    is_rzled = sys._getframe(1).f_globals.get("__name__", "").startswith("rzled.")
    return max(0, estimate.free_bytes + (estimate.later_bytes if is_rzled else 0))


def mem_alloc() -> int:
    runtime = current()
    return runtime.model.heap_bytes(runtime.version) - mem_free()


def threshold(amount: int | None = None, /) -> int | None:
    if amount is None:
        return int(current().state.get("gc threshold", -1))
    current().state["gc threshold"] = amount
    return None
