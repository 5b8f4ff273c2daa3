"""The firmware keeps no list of the objects that it makes, so they are noted as they are made."""

import sys
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from types import ModuleType
from typing import Any


@contextmanager
def watching(module_name: str, class_name: str, on_made: Callable[..., None]) -> Iterator[None]:
    """Calls `on_made` with each new object of the class, and then its arguments.

    The module need not be loaded yet: some load only on an open board, and afresh after a reset.
    """
    with ExitStack() as stack:

        def watch(module: ModuleType) -> None:
            kind = getattr(module, class_name)
            construct = kind.__init__

            def construct_and_note(made: object, *args: Any, **options: Any) -> None:
                construct(made, *args, **options)
                on_made(made, *args, **options)

            kind.__init__ = construct_and_note
            stack.callback(setattr, kind, "__init__", construct)

        if module_name in sys.modules:
            watch(sys.modules[module_name])
        finder = _AfterImport(module_name, watch)
        sys.meta_path.insert(0, finder)
        stack.callback(sys.meta_path.remove, finder)
        yield


class _AfterImport:
    def __init__(self, name: str, on_module: Callable[[ModuleType], None]) -> None:
        self._name, self._on_module = name, on_module

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        spec = PathFinder.find_spec(name, path) if name == self._name else None
        if spec and spec.loader:
            load = spec.loader.exec_module

            def load_and_note(module: ModuleType) -> None:
                load(module)
                self._on_module(module)

            spec.loader.exec_module = load_and_note  # type: ignore[method-assign]
        return spec
