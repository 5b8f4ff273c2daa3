"""Adds up what a program's code, names and objects take on a board."""

from collections import Counter
from collections.abc import Collection, Mapping
from dataclasses import dataclass

from ...microdot_files import PACKAGE as MICRODOT
from ..models import Model, Version
from .census import Census
from .mpy import Code
from .package import EFFECT_PREFIX, code_of
from .sizes import names_bytes

# These were measured on emulated boards, and host_tests/emulated/test_ram.py checks their sum.
_AT_BOOT_BYTES = 4200
_ASYNCIO_BYTES = 4500
_BYTES_A_MODULE, _BYTES_A_FUNCTION, _BYTES_A_REFERENCE = 100, 28, 3
_EFFECT_BYTES, _FONT_BYTES = 2000, 3000
_BYTES_A_PIXEL, _PLANE_BYTES_A_PIXEL = 2, 5  # an effect's fields; in a plane, its axes too
# The firmware has the other names already. The table of names grows in large steps, so the mean
# over these shares keeps the error small for a program that is near one.
_NEW_NAME_SHARES = 0.815, 0.825, 0.835
# With less free than this, the heap soon has no piece that is large enough.
_WORKING_BYTES, _SERVER_WORKING_BYTES = 10_000, 25_000
# A table of names that is this large has needed 7.7 kB in one piece, when the heap was fullest.
_LARGE_NAMES_BYTES, _LARGE_NAMES_WORKING_BYTES = 24_000, 5000

_PARTS = {
    "rzled._light": "the light",
    "rzled._pixels": "drawing and effects",
    "rzled._fields": "drawing and effects",
    "rzled._signs": "drawing and effects",
    "rzled.effects": "drawing and effects",
    "rzled.stream": "streaming",
    "rzled.web": "the web server",
    MICRODOT: "the web server",
}


@dataclass(frozen=True)
class Modules:
    """A program's. All but `own` are rzled's, Microdot's or built in."""

    loaded: Collection[str]
    later: Collection[str]  # that it can yet load
    dropped: Collection[str]  # after use; their names stay
    own: Mapping[str, Code]


@dataclass(frozen=True)
class Estimate:
    heap_bytes: int
    parts: dict[str, int]  # in bytes, by what a user would call them, the largest first
    code_bytes: int  # of that, rzled's and Microdot's, which frozen firmware keeps in flash
    later_bytes: int  # and what effects will take that have yet to run
    serves: bool  # whether it has a web server

    @property
    def used_bytes(self) -> int:
        return sum(self.parts.values())

    @property
    def free_bytes(self) -> int:
        """Below 0 if it does not fit."""
        return self.heap_bytes - self.used_bytes

    @property
    def needed_free_bytes(self) -> int:
        for_names = _LARGE_NAMES_WORKING_BYTES if self.parts["names"] > _LARGE_NAMES_BYTES else 0
        return for_names + (_SERVER_WORKING_BYTES if self.serves else _WORKING_BYTES)

    @property
    def is_tight(self) -> bool:
        return self.free_bytes < self.needed_free_bytes


def add_up(
    model: Model,
    version: Version,
    modules: Modules,
    census: Census,
    stack_bytes: int,
    effect_bytes: int,
) -> Estimate:
    """`stack_bytes` are the second core's, which come from the heap.

    `effect_bytes` is the most that an effect which is not playing is known to take.
    """
    kept, arch = {*modules.loaded, *modules.later}, model.mcu.arch
    code, effect_bytes = code_of(kept, arch), max(effect_bytes, _next_effect_bytes(kept, census))
    parts = Counter[str]()
    parts["MicroPython"] = _AT_BOOT_BYTES + stack_bytes
    if kept & {"asyncio", "uasyncio"}:
        parts["MicroPython"] += _ASYNCIO_BYTES
    for module, its_code in code.items():
        parts[_part_of(module)] += _kept_bytes(its_code)
    for module, its_code in modules.own.items():
        is_running = module == "__main__"
        parts["your code"] += _kept_bytes(its_code) + is_running * its_code.top_level_bytes
    parts["names"] = _names_bytes({**code, **code_of(modules.dropped, arch), **modules.own})
    parts["buffers"] = census.buffer_bytes + effect_bytes
    parts["other objects"] = census.other_bytes
    return Estimate(
        model.heap_bytes(version),
        dict(parts.most_common()),
        code_bytes=sum(map(_kept_bytes, code.values())),
        later_bytes=sum(map(_kept_bytes, code_of(modules.later, arch).values())) + effect_bytes,
        serves=not kept.isdisjoint({MICRODOT, "rzled.web._server"}),
    )


def _part_of(module: str) -> str:
    return next((part for start, part in _PARTS.items() if module.startswith(start)), "the driver")


def _kept_bytes(code: Code) -> int:
    """Beside the code itself lie the objects of its functions, and the tables that name them."""
    tables = _BYTES_A_FUNCTION * code.functions + _BYTES_A_REFERENCE * code.references
    return code.function_bytes + code.constant_bytes + _BYTES_A_MODULE + tables


def _names_bytes(code: Mapping[str, Code]) -> int:
    names = {name for module in code.values() for name in module.names} | set(map(str.encode, code))
    paths = len(code)  # each module's __file__ is a name too
    sizes = [names_bytes(round(len(names) * share) + paths) for share in _NEW_NAME_SHARES]
    return sum(sizes) // len(sizes)


def _next_effect_bytes(modules: set[str], census: Census) -> int:
    """Room for an effect that is not playing now."""
    is_planar = not modules.isdisjoint({"rzled._pixels.matrix", "rzled._fields.shape"})
    field_bytes = census.pixel_bytes // 3 * (_PLANE_BYTES_A_PIXEL if is_planar else _BYTES_A_PIXEL)
    idle = [module for module in modules - census.running if module.startswith(EFFECT_PREFIX)]
    idle_effects = {module.removeprefix(EFFECT_PREFIX) for module in idle}
    size = _EFFECT_BYTES + field_bytes if idle_effects - {"solid"} else 0
    if "sequence" in idle_effects:
        size += size + 2 * census.pixel_bytes  # two entries in a crossfade, each on its layer
    if "scroll" in idle_effects and not census.has_font:
        size += _FONT_BYTES
    return size
