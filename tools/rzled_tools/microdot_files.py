"""The files of Microdot, which rzled.web stands on, as pip has installed them."""

from importlib.metadata import distribution
from pathlib import Path

PACKAGE = "microdot"


def microdot_source(module: str) -> Path | None:
    """That of `microdot.MODULE`, if there is one."""
    path = Path(str(distribution(PACKAGE).locate_file(f"{PACKAGE}/{module}.py")))
    return path if module.isidentifier() and path.is_file() else None


def microdot_licence() -> str:
    return distribution(PACKAGE).read_text("licenses/LICENSE") or ""
