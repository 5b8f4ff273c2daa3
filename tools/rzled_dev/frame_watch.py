"""When an emulated board's frames start, and how busy its core is meanwhile."""

from .pico import CYCLE_NS, Pico

QUIET_NS = 50_000  # longer than any bit, shorter than any reset


def watch_frames(pico: Pico, pin: int) -> list[tuple[int, int]]:
    """Fills with the time of each frame's first edge, and the cycles that the core has run."""
    starts: list[tuple[int, int]] = []
    last_ns = 0

    def note(*_states: object) -> None:
        nonlocal last_ns
        now_ns = pico.now_ns
        if now_ns - last_ns > QUIET_NS:
            starts.append((now_ns, pico.mcu.core.cycles))
        last_ns = now_ns

    pico.mcu.gpio[pin].add_listener(note)
    return starts


def rate_and_load(starts: list[tuple[int, int]]) -> tuple[float, float]:
    """Frames a second, and the share of the time that the core is awake, from the second frame."""
    (first_ns, first_cycles), (last_ns, last_cycles) = starts[1], starts[-1]
    elapsed_ns, awake_ns = last_ns - first_ns, (last_cycles - first_cycles) * CYCLE_NS
    return (len(starts) - 2) * 1e9 / elapsed_ns, awake_ns / elapsed_ns
