"""The user's own modules, which a board compiles from their source."""

import ast
from dataclasses import dataclass, replace
from functools import lru_cache

from ...compiler import compile_mpy
from ...script_file import Script
from .mpy import Code, read_mpy
from .package import homes_in, modules_named


@dataclass(frozen=True)
class OwnModule:
    code: Code
    named: frozenset[str]  # the modules that it has used or may yet use, as far as its text tells


@lru_cache(maxsize=256)
def own_module(script: Script, arch: str) -> OwnModule:
    code = read_mpy(compile_mpy(script.source, "script", arch))
    nodes = list(ast.walk(script.parse()))
    # A board's compiler keeps the names of local variables too, which a .mpy leaves out.
    names = code.names | {node.id.encode() for node in nodes if isinstance(node, ast.Name)}
    return OwnModule(replace(code, names=names), frozenset(_named_in(nodes)))


def _named_in(nodes: list[ast.AST]) -> set[str]:
    named = set[str]()
    packages: dict[str, str] = {}  # by what the script calls them
    for node in nodes:
        match node:
            case ast.Import(names=names):
                named |= {alias.name for alias in names}
                packages |= {alias.asname or alias.name: alias.name for alias in names}
            case ast.ImportFrom(module=str(module), names=names, level=0):
                named |= modules_named(module, [alias.name for alias in names])
                inner = {alias.asname or alias.name: f"{module}.{alias.name}" for alias in names}
                packages |= {"effects": "rzled.effects"} if "*" in inner else inner
    for node in nodes:
        match node:
            case ast.Attribute(value=ast.Name(id=name), attr=member) if name in packages:
                package = packages[name]
            case ast.Attribute(value=ast.Attribute(value=ast.Name(id="rzled"), attr=inner_name)):
                package, member = f"rzled.{inner_name}", node.attr
            case _:
                continue
        if home := homes_in(package).get(member):
            named.add(home)
    return named
