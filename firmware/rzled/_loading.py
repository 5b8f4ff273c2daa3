"""The one place that loads code on first use, and drops what only opening needs.

A thread's stack holds one import at a time, not an import within an import. So each list below
names a module's imports before the module, and they load one after another.
"""

from sys import modules

from ._turns import as_callback, callbacks_may_come, enter

if False:
    from typing import Any

_BASE = "_viper _checks "
_PIXELS = _BASE + "_drawing.repeat_thumb _drawing.pixels "
_OUTPUT = _PIXELS + "chips _encoding.kernels_thumb _encoding.encoder _outputs.output "
_HARDWARE = "_hardware.port _timing.timing "
_SOLVING = "_timing.program _timing.refusals _timing.solver _hardware.claiming "

# The last module of each list is, or holds, the public name.
_PUBLIC = {
    "Chip": "chips",
    "Lanes": _OUTPUT + "_outputs.lanes",
    "Matrix": _PIXELS + "_drawing.matrix",
    "Strip": _OUTPUT + "_outputs.strip",
    "chips": "chips",
    "demo": _OUTPUT + "_outputs.strip _outputs.demo",
    "hsv": _BASE + "_drawing.colours",
    "neopixel": _BASE + "chips " + _HARDWARE + _SOLVING + "_outputs.shared_line neopixel",
    "stream": _BASE + "stream",
}
# Modules after a "|" are only lent: their RAM is free again once the caller has done with them.
_PARTS = {
    "catalogue": "| _chips.catalogue",
    "colours": "_drawing.colours",
    "dither": "_encoding.level_kernels_thumb _encoding.dither",
    "indexing": "_drawing.indexing",
    "lane_encoder": "_encoding.lane_kernels_thumb _encoding.lane_encoder",
    "levels": "_encoding.levels",
    "limiter": "_encoding.level_kernels_thumb _encoding.limiter",
    "opening": _HARDWARE + "_outputs.sender | " + _SOLVING + "_encoding.levels _outputs.opening",
    "selftest": "| _hardware.claiming _hardware.stopwatch _outputs.selftest",
    "tables": _BASE + "_chips.tables",
}
_COMPILED = __file__.endswith(".mpy")


class _Parts:
    """`parts.colours` is that module, loaded. From the second time on, that allocates nothing."""

    if False:
        from ._chips import catalogue, tables
        from ._drawing import colours, indexing
        from ._encoding import dither, lane_encoder, levels, limiter
        from ._outputs import opening, selftest

    def __getattr__(self, part: str) -> "Any":
        if part not in _PARTS:
            raise AttributeError(part)
        lent: Any = None
        for name in _PARTS[part].split():
            if name != "|":
                step = name, lent
                module = as_callback(_import, step) if callbacks_may_come() else _import(*step)
            elif _COMPILED:
                import gc

                # Or the last opening's garbage pushes what this one keeps further up the heap,
                # until no large buffer fits in between.
                gc.collect()
                lent = {}
            elif part == "catalogue":  # compiling the others again would take a second
                lent = {}
        if "|" not in _PARTS[part]:
            setattr(self, part, module)
        return module


parts = _Parts()


def public(name: str) -> "Any":
    if name not in _PUBLIC:
        raise AttributeError(name)
    module = load(*_PUBLIC[name].split())
    return module if module.__name__ == "rzled." + name else getattr(module, name)


def load_imports_of(name: str) -> None:
    """For the top of a public module, which an import statement may reach directly."""
    load(*_PUBLIC[name].split()[:-1])


def load(*names: str) -> "Any":
    """Import these modules of the package in turn, and return the last."""
    for name in names:
        module = as_callback(_import, (name, None)) if callbacks_may_come() else _import(name, None)
    return module


def _import(name: str, lent: "dict[str, Any] | None") -> "Any":
    """With `lent`, the module goes in there instead of staying in sys.modules."""
    name = "rzled." + name
    leave = enter()
    guests = []
    try:
        for other in lent or ():
            if other not in modules:
                guests.append(other)
                modules[other] = lent[other]  # type: ignore[index]
        if name not in modules:
            _check_stack(name)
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
            lent[name] = modules[name]  # type: ignore[index]
        return modules[name]
    finally:
        try:
            for other in guests:
                modules.pop(other, None)
                package, _, child = other.rpartition(".")
                if hasattr(modules.get(package), child):
                    delattr(modules[package], child)
        finally:
            leave()


def _check_stack(name: str) -> None:
    """MicroPython does not check its stack while it reads or compiles a file."""
    try:
        _descend(3 if _COMPILED else 7)
    except RuntimeError:
        raise RuntimeError(
            "too little stack to load %s; call _thread.stack_size(8192) before starting the "
            "thread, or use it on core 0 first%s"
            % (name, "" if _COMPILED else ", or install with `rzled deploy`")
        )


def _descend(calls: int) -> None:
    if calls:
        _descend(calls - 1)
