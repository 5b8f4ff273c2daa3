"""Joins the firmware's small source files into few modules, for one architecture.

On the board, finding a module in the filesystem takes longer than loading it. The modules that
every strip needs are therefore joined into two: what stays in RAM, and what only opening needs.
"""

import ast
from collections.abc import Mapping

# Each bundle is named after its last member, and lists what is imported before its importers.
_BUNDLES = (
    ("_timing", "_kernels", "_encoder", "_pixels", "_output", "_port", "_sender", "_strip"),
    ("_checks", "_program", "_solver", "_claiming", "_starting", "_opening"),
)
_ALSO_ALONE = {"_checks"}  # so that optional parts can have it without the rest of its bundle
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
    statements: dict[str, None] = {}  # ordered, and without repeated imports and constants
    definitions: dict[str, str] = {}
    for member in members:
        for node in _Relinker(members).visit(ast.parse(sources[member])).body:
            text = ast.unparse(node)
            name = _defined_name(node)
            if name and definitions.setdefault(name, text) != text:
                raise ValueError(f"{member} redefines {name}, so it cannot join {members[-1]}")
            statements[text] = None
    return "\n".join(statements).encode() + b"\n"


def _defined_name(node: ast.stmt) -> str | None:
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return name
        case ast.Assign(targets=[ast.Name(id=name)]) | ast.AnnAssign(target=ast.Name(id=name)):
            return name
    return None


class _Relinker(ast.NodeTransformer):
    """Points a module's imports at where their targets now live."""

    def __init__(self, members: tuple[str, ...]) -> None:
        self._members = members

    def visit_Try(self, node: ast.Try) -> ast.AST:
        match node.body:
            case [ast.ImportFrom(module=str(module))] if module.endswith(_THUMB):
                return self.visit_ImportFrom(node.handlers[0].body[0])  # type: ignore[arg-type]
        return self.generic_visit(node)

    def visit_ImportFrom(self, node: ast.ImportFrom) -> ast.AST:
        if node.level and node.module:
            if node.module == "_viper" or node.module in self._members:
                return ast.Pass()
            node.module = _HOME.get(node.module, node.module)
        return node

    def visit_Constant(self, node: ast.Constant) -> ast.AST:
        if isinstance(node.value, str) and node.value.startswith("rzled."):  # for _load()
            name = node.value.removeprefix("rzled.")
            node.value = "rzled." + _HOME.get(name, name)
        return node
