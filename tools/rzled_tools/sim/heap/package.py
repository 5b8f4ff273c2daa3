"""rzled's modules as a board has them: which import which, and what each one's code keeps."""

import ast
from collections.abc import Collection, Iterable, Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path

import rzled

from ...install.microdot import microdot_files
from ...install.package import compile_module
from ...microdot_files import PACKAGE as MICRODOT
from .mpy import Code, read_mpy

EFFECT_PREFIX = "rzled.effects._"  # of the built-in effects' modules

_FOLDER = Path(rzled.__file__).parent
_VERSION = (1, 28, 0)  # all releases that rzled runs on have one format of .mpy


def modules_named(module: str, members: Iterable[str] = ()) -> set[str]:
    """Those that `from module import members` asks for, also by names that load on first use."""
    homes = homes_in(module)
    if "*" in members:
        members = getattr(__import__(module, fromlist=["__all__"]), "__all__", ()) if homes else ()
    inner = {homes.get(member, f"{module}.{member}") for member in members}
    return {module, *filter(_path_of, inner)}


def with_imports(modules: Iterable[str]) -> set[str]:
    """These, their packages, and all that they import at their top level."""
    found, waiting = set[str](), list(modules)
    while waiting:
        module = waiting.pop()
        if module and module not in found:
            found.add(module)
            waiting += [module.rpartition(".")[0], *_imported_by(module)]
    return found


@cache
def homes_in(package: str) -> dict[str, str]:
    """The module of each name that loads on first use, as the package tells the type checker."""
    path = _path_of(package)
    return {
        member: module if _path_of(module) and module != package else f"{package}.{member}"
        for node in (_statements(path) if path and path.stem == "__init__" else ())
        if isinstance(node, ast.If) and ast.unparse(node.test) == "False"
        for module, members in _imports_in(node.body, package)
        for member in members
    }


def loaded_for_star(modules: Collection[str]) -> set[str]:
    """Before 1.26, a package loads much of itself at once, for the sake of `import *`."""
    early = modules_named("rzled", ["Strip", "Lanes", "Matrix", "demo", "hsv"])
    for package in {"rzled.effects", "rzled.stream"}.intersection(modules):
        early |= {home for home in homes_in(package).values() if not home.startswith(EFFECT_PREFIX)}
    return early if "rzled" in modules else set()


def code_of(modules: Collection[str], arch: str) -> dict[str, Code]:
    """Of those that are rzled's or Microdot's, compiled as `rzled deploy` does it."""
    own = {module: _code_of(module, arch) for module in modules if _path_of(module)}
    parts = [module.partition(".")[2] for module in modules if module.split(".")[0] == MICRODOT]
    return own | (_microdot_code(frozenset(parts), arch) if parts else {})


@cache
def _code_of(module: str, arch: str) -> Code:
    path = _path_of(module)
    assert path
    name = path.relative_to(_FOLDER.parent).as_posix()
    return read_mpy(compile_module(path.read_bytes(), name, arch, _VERSION))


@cache
def _microdot_code(parts: frozenset[str], arch: str) -> dict[str, Code]:
    return {
        f"{MICRODOT}.{Path(path).stem}": read_mpy(content)
        for path, content in microdot_files(parts, arch, _VERSION).items()
        if path.endswith(".mpy")
    }


@cache
def _path_of(module: str) -> Path | None:
    top, *parts = module.split(".")
    if parts[:1] == ["_kernels"]:  # a board loads the assembly, and not its twin
        parts.insert(1, "thumb")
    stem = _FOLDER.joinpath(*parts)
    paths = stem / "__init__.py", stem.with_suffix(".py")
    # A filesystem that ignores case would find strip.py for the class Strip.
    is_module = top == "rzled" and module.islower()
    return next((path for path in paths if is_module and path.is_file()), None)


@cache
def _imported_by(module: str) -> set[str]:
    path = _path_of(module)
    if not path:
        return set()
    package = module if path.stem == "__init__" else module.rpartition(".")[0]
    imports = _imports_in(_statements(path), package)
    return {name for home, members in imports for name in modules_named(home, members)}


def _statements(path: Path) -> list[ast.stmt]:
    return ast.parse(path.read_bytes()).body


def _imports_in(statements: list[ast.stmt], package: str) -> Iterator[tuple[str, list[str]]]:
    for statement in statements:
        match statement:
            case ast.Import(names=names):
                yield from ((alias.name, []) for alias in names)
            case ast.ImportFrom(module=module, names=names, level=level):
                home = resolve_name("." * level + (module or ""), package)
                yield home, [alias.name for alias in names]
