"""Joins the firmware's small source files into few modules, for one architecture.

On the board, finding a module takes longer than loading it, and longer the more files lie beside
it. The modules that every strip needs are therefore joined into two, what stays in RAM and what
only opening needs, and the optional ones by feature.
"""

import ast
import re
from collections.abc import Mapping
from typing import Any

# Each bundle is named after its last member, and lists what is imported before its importers.
_BUNDLES = (
    ("_timing", "_kernels", "_encoder", "_pixels", "_output", "_port", "_sender", "_strip"),
    ("_checks", "_settings", "_program", "_solver", "_claiming", "_starting", "_opening"),
    ("_lane_kernels", "_lane_encoder", "_lanes"),
    ("_level_kernels", "_dither", "_limiter"),
    ("_spelling", "_tables", "_refusals"),
    ("_demo", "_effects"),
)
_ALSO_ALONE = {"_checks", "_settings"}  # also needed later, without the rest of their bundle
_HOME = {name: bundle[-1] for bundle in _BUNDLES for name in bundle if name not in _ALSO_ALONE}
_THUMB = "_thumb"


def link(sources: Mapping[str, bytes], thumb: bool) -> dict[str, bytes]:
    """Module names to source, in and out. With `thumb`, assembly replaces its viper twins."""
    chosen = {name: text for name, text in sources.items() if not name.endswith(_THUMB)}
    if thumb:
        chosen |= {n.removesuffix(_THUMB): t for n, t in sources.items() if n.endswith(_THUMB)}
    chosen.pop("_viper", None)  # CPython's stand-ins for what the compiler builds in

    modules: dict[str, tuple[str, ...]] = {name: (name,) for name in chosen if name not in _HOME}
    modules |= {bundle[-1]: bundle for bundle in _BUNDLES if bundle[-1] in chosen}
    return {name: _join(members, chosen) for name, members in modules.items()}


def _join(members: tuple[str, ...], sources: Mapping[str, bytes]) -> bytes:
    # Lines are edited, not regenerated: that keeps line numbers for tracebacks, and
    # ast.unparse writes `a, b = c, d` in a form for which MicroPython allocates.
    seen: dict[str, str] = {}  # what defines each top-level name or import
    joined = []
    for member in members:
        text = re.sub(r'(?<="rzled\.)\w+(?=")', _home_of, sources[member].decode())  # for _load()
        lines = text.splitlines()
        tree = ast.parse(text)
        for node in ast.walk(tree):
            if (replacement := _relinked(node, members)) is not None:
                _replace(lines, node, replacement)
        for statement in tree.body:
            code = ast.unparse(statement)
            name = _defined_name(statement) or code
            if name in seen and seen[name] != code:
                raise ValueError(f"{member} redefines {name}, so it cannot join {members[-1]}")
            if name in seen:
                _replace(lines, statement, "pass")
            seen[name] = code
        joined += lines
    return "\n".join([*joined, ""]).encode()


def _home_of(name: re.Match[str]) -> str:
    return _HOME.get(name[0], name[0])


def _relinked(node: ast.AST, members: tuple[str, ...]) -> str | None:
    """The statement that imports the same names from where they now live."""
    if not (isinstance(node, ast.ImportFrom) and node.level and node.module):
        return None
    module = node.module.removesuffix(_THUMB)
    if module == "_viper" or module in members:
        return "pass"
    return ast.unparse(ast.ImportFrom(_HOME.get(module, module), node.names, node.level))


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
