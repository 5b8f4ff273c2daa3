"""The files that firmware/manifest.py freezes, and the stamp by which they are known again.

MicroPython's build runs this with its own Python, which may be older and have no packages.
"""

from __future__ import annotations

import hashlib
import sys
from importlib.util import find_spec
from pathlib import Path

STAMP_MODULE = "rzled/_frozen"
STAMP_PREFIX = "rzled sources "
MICRODOT_REQUIREMENT = "microdot>=2.7,<2.8"

_PAGE = "web/page.html"
_MICRODOT_NEEDED = "__init__.py", "helpers.py", "microdot.py", "websocket.py"
_MICRODOT_FOR_A_PC = "asgi.py", "jinja.py", "wsgi.py"


def sources_in(package: Path) -> dict[str, bytes]:
    """Its modules and its web page, by their paths inside it."""
    files = [*package.rglob("*.py"), *package.rglob("*.html")]
    paths = sorted(path.relative_to(package).as_posix() for path in files)
    return {path: (package / path).read_bytes() for path in paths}


def stamp_of(package: Path) -> str:
    """The same for either line ending, since a checkout on Windows has CRLF."""
    digest = hashlib.sha256()
    for path, source in sources_in(package).items():
        digest.update(b"%s\0%s\0" % (path.encode(), source.replace(b"\r\n", b"\n")))
    return STAMP_PREFIX + digest.hexdigest()


def runs_on(path: str, is_arm: bool) -> bool:
    """Of each kernel, an ARM board imports only the assembly, and any other only its viper twin."""
    return "_kernels/" not in path or is_arm == ("_kernels/thumb/" in path)


def rzled_modules(package: Path, web: bool, riscv: bool) -> dict[str, bytes]:
    """Sources, by their paths in the firmware."""
    sources = sources_in(package)
    modules = {
        f"rzled/{path}": source
        for path, source in sources.items()
        if path.endswith(".py")
        and (web or not path.startswith("web/"))
        and runs_on(path, is_arm=not riscv)
    }
    generated = f"STAMP = {stamp_of(package)!r}\n"
    if web:
        generated += f"PAGE = {sources[_PAGE]!r}\n"  # only modules can be frozen
    return {**modules, f"{STAMP_MODULE}.py": generated.encode()}


def microdot_modules(given: str | None) -> dict[str, bytes]:
    """All that a board can run: the frozen package hides any that is added to /lib later."""
    paths = sorted(_find_microdot(given).glob("*.py"))
    return {
        f"microdot/{path.name}": path.read_bytes()
        for path in paths
        if path.name not in _MICRODOT_FOR_A_PC
    }


def _find_microdot(given: str | None) -> Path:
    if given:
        folder = Path(given).expanduser().resolve()
        places = [folder, folder / "microdot", folder / "src/microdot"]
        searched = f"in {folder}"
    else:
        spec = find_spec("microdot")
        places = [Path(place) for place in (spec and spec.submodule_search_locations) or ()]
        searched = f"among the packages of {sys.executable}"
    for place in places:
        if all((place / name).is_file() for name in _MICRODOT_NEEDED):
            return place
    raise FileNotFoundError(
        f"rzled's web server needs Microdot, which is not {searched}. Install it with "
        f'`{sys.executable} -m pip install "{MICRODOT_REQUIREMENT}"`, or give include() its folder '
        'as microdot="/full/path/to/microdot". Or give web=False to do without the server.'
    )
