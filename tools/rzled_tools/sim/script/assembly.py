"""A script's inline assembly, which may be defined but cannot run.

Where the script is ready for a board with no assembler, it is told that this is one.
"""

import ast
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NoReturn

from ..errors import NoAssembler, Unsupported
from ..runtime import current

_DECORATORS = ("micropython.asm_thumb", "micropython.asm_rv32")
_DEFINE, _WITH_FALLBACK = "__rzled_assembly__", "__rzled_with_fallback__"
_OPEN_FALLBACKS = "fallbacks for assembly"
_DEFINITIONS = ast.Import | ast.ImportFrom | ast.FunctionDef


def mark_assembly(module: ast.Module) -> None:
    for node in ast.walk(module):
        if isinstance(node, ast.FunctionDef):
            for at, decorator in enumerate(node.decorator_list):
                if ast.unparse(decorator) in _DECORATORS:
                    node.decorator_list[at] = ast.copy_location(_name(_DEFINE), decorator)
        elif isinstance(node, ast.Try) and _has_fallback(node):
            guard = ast.withitem(ast.Call(_name(_WITH_FALLBACK), [], []))
            node.body = [ast.copy_location(ast.With([guard], node.body), node)]


def _has_fallback(node: ast.Try) -> bool:
    """A handler for every error counts only around imports and definitions."""
    caught = {
        name.id
        for handler in node.handlers
        for name in ast.walk(handler.type or _name("BaseException"))
        if isinstance(name, ast.Name)
    }
    defines = any(isinstance(statement, _DEFINITIONS) for statement in node.body)
    return "SyntaxError" in caught or (defines and bool(caught & {"Exception", "BaseException"}))


def _name(name: str) -> ast.Name:
    return ast.Name(name, ast.Load())


def _define(function: Callable[..., Any]) -> Callable[..., NoReturn]:
    if current().state.get(_OPEN_FALLBACKS):
        raise NoAssembler(function.__name__)

    def refuse(*_: object) -> NoReturn:
        raise Unsupported(f"the inline assembly function {function.__name__}()")

    return refuse


@contextmanager
def _with_fallback() -> Iterator[None]:
    fallbacks: list[None] = current().state.setdefault(_OPEN_FALLBACKS, [])
    fallbacks.append(None)
    try:
        yield
    finally:
        fallbacks.pop()


BUILTINS = {_DEFINE: _define, _WITH_FALLBACK: _with_fallback}
