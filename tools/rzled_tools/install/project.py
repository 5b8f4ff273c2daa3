"""The user's own files that go to the board."""

from collections.abc import Iterator
from contextlib import contextmanager

from . import InstallError


@contextmanager
def refusing_bad_files() -> Iterator[None]:
    try:
        yield
    except SyntaxError as error:
        place = f"{error.filename}, line {error.lineno}" if error.lineno else error.filename
        raise InstallError(f"{place}: {error.msg}. Nothing was written.") from None
    except OSError as error:
        raise InstallError(f"Cannot read {error.filename}: {error.strerror}.") from None
