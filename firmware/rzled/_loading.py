"""The guard around late imports, which the other core or a callback may ask for at any time."""

from sys import modules

from ._checks import check_stack
from ._turns import Turn
from ._viper import micropython, object

if False:
    from typing import Any

# A frozen module's file ends in .py too.
_FROM_SOURCE = __file__.endswith(".py") and not str(modules["rzled"].__path__).startswith(".frozen")
turn = Turn()
_results: "dict[Any, Any]" = {}
_before: "set[str]" = set()  # the modules that were there when the load under way began
_meanwhile: "dict[str, Any]" = {}  # those that callbacks have loaded since


def load(imports: "Any", keep: "bool | str" = True) -> "Any":
    """The result of `imports`, a function of import statements. Unless `keep`, drop its modules.

    `keep="source"` keeps them only if they had to be compiled, which is slow.
    """
    global _results, _before, _meanwhile
    if imports in _results:
        return _results[imports]
    check_stack(10 if _FROM_SOURCE else 5)  # MicroPython has no such check while it reads a file
    is_kept = _FROM_SOURCE if keep == "source" else keep
    if turn.interrupted():
        half_loaded = _swap(_meanwhile)  # a callback cannot wait for these, so it loads its own
        try:
            result = imports()
        finally:
            _meanwhile = _swap(half_loaded)
    else:
        with turn.when_free():
            _before, _meanwhile = set(modules), {}
            try:
                result = imports()
            finally:
                overtaken = _finish(is_kept)
        if overtaken:  # a callback's modules are in use by now, so they have replaced ours
            return load(imports, keep)
    if is_kept:
        _results = _results | {imports: result}  # a new dict, as the other core may be reading
    return result


@micropython.viper  # here and for _swap, as neither callbacks nor Ctrl-C interrupt viper code
def _finish(is_kept: object) -> object:
    """Returns the modules that callbacks have loaded meanwhile, which replace this load's."""
    if _meanwhile or not is_kept:
        _swap(_meanwhile)
    return _meanwhile


@micropython.viper
def _swap(others: object) -> object:
    """Put `others` in place of the modules that came since the load began, and return those."""
    taken = {}
    for name in sorted(set(modules) - _before, reverse=True):  # each before its package
        if name.startswith("rzled."):
            package, _, child = name.rpartition(".")
            taken[name] = modules.pop(name)
            modules[package].__dict__.pop(child, None)
    modules.update(others)
    return taken


class Packing:
    """In this `with` block garbage is collected every 6 kB, so that what stays lies close together.

    That doubles the time to load.
    """

    def __init__(self, is_wanted: bool = True) -> None:
        from gc import threshold  # which CPython lacks

        # One that is set already is the user's, or the other core's.
        self._threshold: Any = is_wanted and threshold() < 0 and threshold

    def __enter__(self) -> None:
        if self._threshold:
            self._threshold(6000)

    def __exit__(self, *args: object) -> None:
        if self._threshold:
            self._threshold(-1)
