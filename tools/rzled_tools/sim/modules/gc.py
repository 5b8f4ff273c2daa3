"""MicroPython's `gc`. The heap is not modelled: it always reads as empty."""

import gc as host_gc

from ..runtime import call, current

_FULL_EVERY_NS = 10**9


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
    return current().mcu.heap_bytes


def mem_alloc() -> int:
    return 0


def threshold(amount: int | None = None, /) -> int | None:
    if amount is None:
        return int(current().state.get("gc threshold", -1))
    current().state["gc threshold"] = amount
    return None
