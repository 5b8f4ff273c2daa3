"""To MicroPython a coroutine is a generator: `async def` may yield, and `await` is `yield from`."""

import ast
import inspect
import itertools
import sys
from types import CodeType
from typing import Any

BUILTINS = {"__rzled_exc_info__": sys.exc_info, "__rzled_no_more__": StopAsyncIteration}

# Names in capitals are filled in from the statement.
_ASYNC_WITH = """
MANAGER = SOURCE
TARGET = yield from MANAGER.__aenter__()
GOES_WELL = True
try:
    BODY
except:
    GOES_WELL = False
    if not (yield from MANAGER.__aexit__(*__rzled_exc_info__())):
        raise
finally:
    if GOES_WELL:
        yield from MANAGER.__aexit__(None, None, None)
"""
_ASYNC_FOR = """
MANAGER = SOURCE.__aiter__()
GOES_WELL = True
while GOES_WELL:
    try:
        TARGET = yield from MANAGER.__anext__()
    except __rzled_no_more__:
        GOES_WELL = False
    else:
        BODY
else:
    OTHERWISE
"""


def make_generators(module: ast.Module) -> None:
    _Generators().visit(module)


def awaitable(code: CodeType) -> CodeType:
    """Lets its generators await the host's coroutines, and be awaited by them."""
    constants = (awaitable(c) if isinstance(c, CodeType) else c for c in code.co_consts)
    flag = inspect.CO_ITERABLE_COROUTINE if code.co_flags & inspect.CO_GENERATOR else 0
    return code.replace(co_consts=tuple(constants), co_flags=code.co_flags | flag)


class _Generators(ast.NodeTransformer):
    def __init__(self) -> None:
        self._numbers = itertools.count()

    def visit_AsyncFunctionDef(self, node: ast.AsyncFunctionDef) -> Any:
        self.generic_visit(node)
        node.body += _filled("if False: yield", node, {})  # a generator, even if it never waits
        return ast.FunctionDef(**vars(node))

    def visit_Await(self, node: ast.Await) -> Any:
        self.generic_visit(node)
        return ast.copy_location(ast.YieldFrom(node.value), node)

    def visit_AsyncWith(self, node: ast.AsyncWith) -> Any:
        self.generic_visit(node)
        body = node.body
        for item in reversed(node.items):
            target = item.optional_vars or "__rzled_unused__"
            body = self._expanded(
                _ASYNC_WITH, node, SOURCE=item.context_expr, TARGET=target, BODY=body
            )
        return body

    def visit_AsyncFor(self, node: ast.AsyncFor) -> Any:
        self.generic_visit(node)
        blocks = {"BODY": node.body, "OTHERWISE": node.orelse}
        return self._expanded(_ASYNC_FOR, node, SOURCE=node.iter, TARGET=node.target, **blocks)

    def _expanded(self, template: str, place: ast.stmt, **parts: object) -> list[ast.stmt]:
        number = next(self._numbers)
        own = {name: f"__rzled_{name}_{number}__" for name in ("MANAGER", "GOES_WELL")}
        return _filled(template, place, parts | own)


def _filled(template: str, place: ast.stmt, parts: dict[str, Any]) -> list[ast.stmt]:
    """A part is a new name, an expression or a block."""

    class Filler(ast.NodeTransformer):
        def visit_Name(self, node: ast.Name) -> Any:
            part = parts.get(node.id, node.id)
            is_name = isinstance(part, str)
            return ast.copy_location(ast.Name(part, node.ctx), place) if is_name else part

        def visit_Expr(self, node: ast.Expr) -> Any:
            is_block = isinstance(node.value, ast.Name)
            return self.visit(node.value) if is_block else self.generic_visit(node)

    tree = ast.parse(template)
    for node in ast.walk(tree):
        ast.copy_location(node, place)
    Filler().visit(tree)
    return tree.body
