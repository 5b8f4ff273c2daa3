"""Rewrites a script's syntax tree where MicroPython's language is not CPython's."""

import ast
from collections.abc import Callable
from typing import Any

from ..modules._wrapping import new_bytearray, wrapping

_UNMANGLED = "____"  # CPython mangles nothing in a class whose name is all underscores
_POINTERS = ("ptr8", "ptr16", "ptr32")
Function = ast.FunctionDef | ast.AsyncFunctionDef


def _renaming(name: str) -> Callable[[type], type]:
    def rename(cls: type) -> type:
        cls.__name__ = cls.__qualname__ = name
        return cls

    return rename


BUILTINS = {
    "__rzled_renaming__": _renaming,
    "__rzled_wrapping__": wrapping,
    "__rzled_bytearray__": lambda named: new_bytearray if named is bytearray else named,
}


def translate(module: ast.Module) -> None:
    _Translator().visit(module)


def call_of(builtin: str, argument: ast.expr, place: ast.AST) -> ast.expr:
    return ast.copy_location(ast.Call(ast.Name(builtin, ast.Load()), [argument], []), place)


def emitter_of(function: Function) -> str | None:
    names = {ast.unparse(decorator) for decorator in function.decorator_list}
    return next((name for name in ("native", "viper") if f"micropython.{name}" in names), None)


class _Translator(ast.NodeTransformer):
    def __init__(self) -> None:
        self._globals: list[str] = []  # those that the present scope declares

    def visit_FunctionDef(self, node: Function) -> Any:
        casts = [
            ast.Assign(
                [ast.Name(arg.arg, ast.Store())],
                call_of(arg.annotation.id, ast.Name(arg.arg, ast.Load()), arg),
            )
            for arg in node.args.args
            if isinstance(arg.annotation, ast.Name) and arg.annotation.id in _POINTERS
        ]
        node.returns = None
        self._visit_scope(node)
        if emitter_of(node) == "viper":
            node.body[:0] = [ast.copy_location(cast, node) for cast in casts]
        return node

    visit_AsyncFunctionDef = visit_FunctionDef

    def visit_ClassDef(self, node: ast.ClassDef) -> Any:
        is_mangled = any(
            isinstance(name, str) and name.startswith("__") and not name.endswith("__")
            for part in ast.walk(node)
            for _, field in ast.iter_fields(part)
            for name in (field if isinstance(field, list) else [field])
        )
        self._visit_scope(node)
        if not is_mangled:
            return node
        name, node.name = node.name, _UNMANGLED
        node.decorator_list.append(call_of("__rzled_renaming__", ast.Constant(name), node))
        rebind = ast.Assign([ast.Name(name, ast.Store())], ast.Name(_UNMANGLED, ast.Load()))
        forget = ast.Delete([ast.Name(_UNMANGLED, ast.Del())])
        return [node, ast.copy_location(rebind, node), ast.copy_location(forget, node)]

    def visit_Global(self, node: ast.Global) -> Any:
        """It may be repeated after the name's first use, and at the top level it does nothing."""
        self._globals += node.names
        return ast.copy_location(ast.Pass(), node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> Any:
        return ast.copy_location(ast.Pass(), node) if node.module == "__future__" else node

    def visit_arg(self, node: ast.arg) -> Any:
        node.annotation = None
        return node

    def visit_AnnAssign(self, node: ast.AnnAssign) -> Any:
        plain = ast.Assign([node.target], node.value) if node.value else ast.Pass()
        return self.generic_visit(ast.copy_location(plain, node))

    def visit_Subscript(self, node: ast.Subscript) -> Any:
        self.generic_visit(node)
        if isinstance(node.ctx, ast.Store) and not isinstance(node.slice, ast.Slice):
            node.value = call_of("__rzled_wrapping__", node.value, node.value)
        return node

    def visit_Call(self, node: ast.Call) -> Any:
        self.generic_visit(node)
        names = [keyword.arg for keyword in node.keywords]
        for at, keyword in enumerate(node.keywords):
            if keyword.arg and keyword.arg in names[:at]:  # this fails only if the call is made
                repeated = ast.Dict([ast.Constant(keyword.arg)], [keyword.value])
                keyword.arg, keyword.value = None, repeated
        callee = node.func
        if isinstance(callee, ast.Attribute) and callee.attr == "append":
            callee.value = call_of("__rzled_wrapping__", callee.value, callee.value)
        elif isinstance(callee, ast.Name) and callee.id == "bytearray":
            node.func = call_of("__rzled_bytearray__", callee, callee)
        return node

    def _visit_scope(self, node: Function | ast.ClassDef) -> None:
        outer, self._globals = self._globals, []
        self.generic_visit(node)
        if self._globals:
            node.body.insert(0, ast.copy_location(ast.Global(self._globals), node))
        self._globals = outer
