"""The one place that loads code on first use, and drops what only opening needs."""

import gc
from sys import modules

from ._turns import as_callback, callbacks_may_come, enter, exclusively

if False:
    from typing import Any

# A row is a name and its modules; the last of them is the part, or holds the public name.
# A thread's stack has room for one import, but not for an import within an import. So a row
# names each module's imports before it, and they load one after another. "+row" stands for
# that row's modules. Those after "|" are only lent: their RAM is free again once the caller
# has done with them. After "!", garbage is collected before each import: that is slow, but
# packs the code and leaves the heap in one piece for large buffers.
# The rows are one string, since a dict of lists takes more RAM.
_ROWS = """
Chip chips
Lanes +Output _checks _drawing.lane_pixels _outputs.lanes
Matrix +Pixels _checks _drawing.matrix
Output +Pixels chips _encoding.kernels_thumb _encoding.encoder _outputs.output
Pixels _viper _drawing.repeat_thumb _drawing.pixels
Strip +Output _outputs.strip
catalogue | _chips.catalogue
checks _checks
chips chips
colours +Pixels _checks _drawing.colours
demo +Strip _outputs.demo
dither _encoding.level_kernels_thumb _encoding.dither
effects effects
hsv +colours
indexing _checks _drawing.indexing
lane_encoder ! _encoding.lane_kernels_thumb _encoding.lane_encoder
levels _checks _encoding.levels
limiter _checks _encoding.level_kernels_thumb _encoding.limiter
neopixel +shared_line neopixel
opening +port _outputs.sender | +solving _outputs.opening
tidy_opening ! +opening
play _checks _outputs.playing
play_async +play
port _timing.timing _hardware.port
selftest | _checks _hardware.claiming _hardware.stopwatch _outputs.selftest
shared_line _viper chips +port +solving _hardware.draining _outputs.shared_line
solving _checks _timing.program _timing.solver _hardware.claiming
stream _viper stream
tables _checks _chips.tables
wirings | _checks _drawing.wirings
"""
_COMPILED = __file__.endswith(".mpy")


class _Folder:
    """Stands for a folder of private modules. Finding that it has no __init__ takes 4 ms."""

    def __init__(self, name: str) -> None:
        self.__name__ = name
        self.__path__ = modules["rzled"].__path__ + name[5:].replace(".", "/")  # type: ignore[operator]


class _Parts:
    """`parts.colours` is that module, loaded. From the second time on, that allocates nothing."""

    if False:
        from . import _checks as checks
        from ._chips import catalogue, tables
        from ._drawing import colours, indexing, wirings
        from ._encoding import dither, lane_encoder, levels, limiter
        from ._outputs import opening, selftest
        from ._outputs import opening as tidy_opening

    def __getattr__(self, row: str) -> "Any":
        names = ["+" + row]
        lent: Any = None
        keep, tidy = True, False
        while names:
            name = names.pop(0)
            if name[0] == "+":
                at = _ROWS.find("\n%s " % name[1:]) + 1
                if not at:
                    raise AttributeError(row)
                names = _ROWS[at : _ROWS.find("\n", at)].split()[1:] + names
            elif name == "!":
                tidy = _COMPILED
            elif name == "|":
                keep = False
                if _COMPILED or row == "catalogue":  # compiling the others again takes a second
                    lent = {}
            else:
                if tidy:
                    gc.collect()
                step = name, lent
                module = as_callback(_import, step) if callbacks_may_come() else _import(*step)
        if keep:
            exclusively(setattr, self, row, module)  # two cores that add to one dict can ruin it
        return module


parts = _Parts()
load_row = parts.__getattr__


def load(*names: str) -> "Any":
    """Import these modules of the package one after another, and return the last."""
    for name in names:
        module = as_callback(_import, (name, None)) if callbacks_may_come() else _import(name, None)
    return module


def _import(name: str, lent: "Any") -> "Any":
    """With the dict `lent`, the module ends up in there instead of in sys.modules."""
    name = "rzled." + name
    guests = []
    leave = enter()
    try:
        for other in lent or ():
            if other not in modules:
                guests.append(other)
                modules[other] = lent[other]
        if name not in modules:
            # MicroPython does not check its stack while it reads or compiles a file.
            check_stack(4 if _COMPILED else 8)
            folder = name.rpartition(".")[0]
            if _COMPILED and folder[6:7] == "_" and folder not in modules:
                modules[folder] = _Folder(folder)  # type: ignore[assignment]
            if lent is not None:
                guests.append(name)
            try:
                __import__(name)
            except (ImportError, SyntaxError):
                if not name.endswith("_thumb"):
                    raise
                name = name[:-6]  # RISC-V and CPython take the assembly's twin
                __import__(name)
        if name in guests:
            lent[name] = modules[name]
        return modules[name]
    finally:
        try:
            for other in guests:
                package, _, child = other.rpartition(".")
                if modules.pop(other, None):
                    setattr(modules[package], child, None)
        finally:
            leave()


def check_stack(calls: int) -> None:
    """Raise, with the remedy, unless the stack has room for so many nested calls and one more."""
    try:
        if calls:
            check_stack(calls - 1)
    except RuntimeError:
        raise RuntimeError(
            "rzled needs more stack here; call _thread.stack_size(8192) before starting the thread"
        )
