"""Joins the firmware's small source files into few modules, for one architecture.

On the board, finding a module takes longer than loading it, and longer the more files lie beside
it. The modules that every strip needs are therefore joined into two, what stays in RAM and what
only opening needs, and the optional ones by feature.
"""

import ast
import re
from collections.abc import Mapping
from typing import Any

# Each bundle lists what is imported before its importers.
_BUNDLES = {
    "__init__": "__init__ _timing _kernels _encoder _pixels _output _port _sender _strip",
    "_opening": "_checks _settings _program _solver _claiming _starting _opening",
    "_lanes": "_lane_kernels _lane_encoder _lanes",
    "_limiter": "_level_kernels _dither _limiter",
    "_tables": "_spelling _tables _refusals",
    "_effects": "_demo _effects",
}
_ALSO_ALONE = {"_checks", "_settings"}  # also needed later, without the rest of their bundle
_HOME = {
    name: bundle
    for bundle, members in _BUNDLES.items()
    for name in members.split()
    if name not in _ALSO_ALONE
}
_THUMB = "_thumb"
# MicroPython searches the filesystem for these built-in modules first, unless a "u" leads the name.
_EXTENSIBLE = {"array", "machine", "time"}


def link(sources: Mapping[str, bytes], thumb: bool) -> dict[str, bytes]:
    """Module names to source, in and out. With `thumb`, assembly replaces its viper twins."""
    chosen = {name: text for name, text in sources.items() if not name.endswith(_THUMB)}
    if thumb:
        chosen |= {n.removesuffix(_THUMB): t for n, t in sources.items() if n.endswith(_THUMB)}
    chosen.pop("_viper", None)  # CPython's stand-ins for what the compiler builds in

    linked = {}
    for module in {_HOME.get(name, name) for name in chosen}:
        members = [name for name in _BUNDLES.get(module, module).split() if name in chosen]
        linked[module] = _join(module, members, chosen)
    return linked


def _join(module: str, members: list[str], sources: Mapping[str, bytes]) -> bytes:
    # Lines are edited, not regenerated: that keeps line numbers for tracebacks, and
    # ast.unparse writes `a, b = c, d` in a form for which MicroPython allocates.
    seen: dict[str, str] = {}  # what defines each top-level name or import
    joined = []
    for member in members:
        text = re.sub(r'"rzled\.(\w+)"', _home_of, sources[member].decode())  # for _load()
        lines = text.splitlines()
        tree = ast.parse(text)
        for node in ast.walk(tree):
            if (replacement := _relinked(node, members)) is not None:
                _replace(lines, node, replacement)
        for statement in tree.body:
            code = ast.unparse(statement)
            name = _defined_name(statement) or code
            if name in seen and seen[name] != code:
                raise ValueError(f"{member} redefines {name}, so it cannot join {module}")
            if name in seen:
                _replace(lines, statement, "pass")
            seen[name] = code
        joined += lines
    return "\n".join([*joined, ""]).encode()


def _home_of(name: re.Match[str]) -> str:
    return f'"rzled.{_HOME.get(name[1], name[1])}"'.replace(".__init__", "")


def _relinked(node: ast.AST, members: list[str]) -> str | None:
    """The statement that imports the same names from where they now live."""
    if not isinstance(node, ast.ImportFrom):
        return None
    if not node.level:
        forced = ast.ImportFrom(f"u{node.module}", node.names, 0)
        return ast.unparse(forced) if node.module in _EXTENSIBLE else None
    module = (node.module or "__init__").removesuffix(_THUMB)
    if module == "_viper" or module in members:
        return "pass"
    home = _HOME.get(module, module)
    return ast.unparse(ast.ImportFrom(None if home == "__init__" else home, node.names, 1))


def _replace(lines: list[str], node: Any, statement: str) -> None:
    blanks = [""] * (node.end_lineno - node.lineno)
    lines[node.lineno - 1 : node.end_lineno] = [" " * node.col_offset + statement, *blanks]


def _defined_name(node: ast.stmt) -> str | None:
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            return name
    return None
