"""A public package's names load on first use, so a program pays RAM only for what it touches."""

import sys

from . import _loading
from ._checks import check_stack

if False:
    from collections.abc import Iterable
    from typing import Any

# Before 1.26, `import *` ignores __all__ and takes only the names that a package holds already.
STAR_NEEDS_NAMES = sys.implementation.version < (1, 26)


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
            return sys.modules[home]

        check_stack(7)  # import_first() runs a call deeper than load() allows for
        value = _loading.load(imports)
        if homes[name] != name:
            value = getattr(value, name)
        elif STAR_NEEDS_NAMES:
            for inner in value.__all__:  # which prepare_for_star() has had to leave out
                getattr(value, inner)
        if _loading.turn.interrupted():
            namespace[name] = value
        else:
            with _loading.turn.when_free():  # two cores that add to one dict can ruin it
                namespace[name] = value
        return value

    # A dict is briefly empty while it grows, which the other core could see. So it grows now, to
    # hold each name and each module. Before 1.27 that would make help() print rubbish.
    if sys.implementation.version >= (1, 27):
        spares: Any = range(len(homes) + 20)
        namespace.update(dict.fromkeys(spares))
        for spare in spares:
            del namespace[spare]
    return get


def is_loaded(module: str) -> bool:
    return "rzled." + module in sys.modules


def prepare_for_star(package: str, names: "Iterable[str]") -> None:
    """Load `names` now if `import *` needs that, unless the package itself is being loaded."""
    if STAR_NEEDS_NAMES and not _loading.turn.interrupted():
        for name in names:
            getattr(sys.modules[package], name)
