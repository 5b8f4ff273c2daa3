"""Late imports, which the other core or a callback may ask for at any time.

A public package's names load on first use too, so a program pays RAM only for what it touches.
"""

from sys import implementation, modules

from ._checks import check_stack
from ._locks import Lock
from ._viper import micropython, object

if False:
    from collections.abc import Iterable
    from typing import Any

# A frozen module's file ends in .py too.
_FROM_SOURCE = __file__.endswith(".py") and not str(modules["rzled"].__path__).startswith(".frozen")
lock = Lock()
_results: "dict[Any, Any]" = {}
_before: "set[str]" = set()  # the modules that were there when the load under way began
_meanwhile: "dict[str, Any]" = {}  # those that callbacks have loaded since

# Before 1.26, `import *` ignores __all__ and takes only the names that a package holds already.
STAR_NEEDS_NAMES = implementation.version < (1, 26)


def load(imports: "Any", keep: "bool | str" = True) -> "Any":
    """The result of `imports`, a function of import statements. Unless `keep`, drop its modules.

    `keep="source"` keeps them only if they had to be compiled, which is slow.
    """
    global _results, _before, _meanwhile
    if imports in _results:
        return _results[imports]
    check_stack(10 if _FROM_SOURCE else 5)  # MicroPython has no such check while it reads a file
    is_kept = _FROM_SOURCE if keep == "source" else keep
    if lock.interrupted():
        half_loaded = _swap(_meanwhile)  # a callback cannot wait for these, so it loads its own
        try:
            result = imports()
        finally:
            _meanwhile = _swap(half_loaded)
    else:
        with lock.when_free():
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


def on_first_use(
    namespace: "dict[str, Any]", homes: "dict[str, str]", import_first: "Any", *unlisted: str
) -> "Any":
    """A package's __getattr__. `homes` has the module of each name.

    `import_first(name)` imports what that module will, so that no import nests within another.
    """
    namespace["__all__"] = [name for name in sorted(homes) if name not in unlisted]
    namespace["__dir__"] = lambda: namespace["__all__"]

    def get(name: str) -> "Any":
        if name not in homes:
            known = ", ".join(namespace["__all__"])
            raise AttributeError("%s has no %s; it has %s" % (namespace["__name__"], name, known))
        home = "rzled." + homes[name]

        def imports() -> "Any":
            import_first(name)
            __import__(home)
            return modules[home]

        check_stack(7)  # import_first() runs a call deeper than load() allows for
        value = load(imports)
        _results.pop(imports, None)  # the namespace remembers it, in less RAM
        if homes[name] != name:
            value = getattr(value, name)
        elif STAR_NEEDS_NAMES:
            for inner in value.__all__:  # which prepare_for_star() has had to leave out
                getattr(value, inner)
        if lock.interrupted():
            namespace[name] = value
        else:
            with lock.when_free():  # two cores that add to one dict can ruin it
                namespace[name] = value
        return value

    # A dict is briefly empty while it grows, which the other core could see. So it grows now, to
    # hold each name and each module. Before 1.27 that would make help() print rubbish.
    if implementation.version >= (1, 27):
        spares: Any = range(len(homes) + 20)
        namespace.update(dict.fromkeys(spares))
        for spare in spares:
            del namespace[spare]
    return get


def load_names(package: "Any", name: str) -> None:
    """Load its module and drop it again. MicroPython keeps the names that were in it."""
    load(lambda: __import__("rzled." + package._HOMES[name]), keep=False)


def is_loaded(module: str) -> bool:
    return "rzled." + module in modules


def prepare_for_star(package: str, names: "Iterable[str]") -> None:
    """Load `names` now if `import *` needs that, unless the package itself is being loaded."""
    if STAR_NEEDS_NAMES and not lock.interrupted():
        for name in names:
            getattr(modules[package], name)
