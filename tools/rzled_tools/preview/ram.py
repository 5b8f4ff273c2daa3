"""What `rzled run` says about RAM."""

from collections.abc import Iterator

from ..sim.heap import Estimate

_LARGEST_PARTS = 4
_WORTH_NAMING_BYTES = 3000


def ram_line(ram: Estimate) -> str:
    return f"about {_kb(ram.used_bytes)} of {_kb(ram.heap_bytes)} kB (estimated)"


def ram_warning(ram: Estimate, model: str) -> Iterator[str]:
    """Nothing, unless a board would be short of it."""
    if not ram.is_tight:
        return
    if ram.free_bytes < 0:
        state = f"needs about {_kb(-ram.free_bytes)} kB more than the board has"
    else:
        state = f"leaves about {_kb(ram.free_bytes)} kB free"
    purpose = "a web server's requests" if ram.serves else "work"
    yield (
        f"Warning: RAM is too tight, so expect a MemoryError on a board. This program {state},"
        f" and {_kb(ram.needed_free_bytes)} kB should stay free for {purpose}."
    )
    parts = list(ram.parts.items())[:_LARGEST_PARTS]
    yield "The largest parts: " + ", ".join(f"{name} {_kb(size)} kB" for name, size in parts) + "."
    yield "What helps:"
    if ram.later_bytes >= _WORTH_NAMING_BYTES:
        yield f"- Offer fewer effects. Those that load later take {_kb(ram.later_bytes)} kB."
    if (data_bytes := ram.parts["buffers"] + ram.parts["other objects"]) > ram.used_bytes // 3:
        yield f"- Use fewer pixels, or keep less data. They take {_kb(data_bytes)} kB."
    if ram.code_bytes >= _WORTH_NAMING_BYTES:
        yield f"- Freeze rzled into the firmware, which frees about {_kb(ram.code_bytes)} kB."
    if not model.startswith("pico2"):
        title = "Pico 2 W" if model.endswith("_w") else "Pico 2"
        yield f"- Use a {title}, which has twice the RAM."


def _kb(size: int) -> int:
    return round(size / 1000)
