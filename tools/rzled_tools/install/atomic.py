"""Writes a file so that it is either complete or as it was before."""

import uuid
from pathlib import Path

from . import InstallError


def write_atomically(path: Path, content: bytes) -> None:
    try:
        # A device cannot be replaced, and a BOOTSEL drive vanishes on its last block.
        if (path.exists() and not path.is_file()) or path.with_name("INFO_UF2.TXT").exists():
            path.write_bytes(content)
            return
        target = path.resolve()
        partial = target.with_name(f".{uuid.uuid4().hex}.part")
        try:
            partial.write_bytes(content)
            partial.replace(target)
        finally:
            partial.unlink(missing_ok=True)
    except OSError as error:
        raise InstallError(f"Cannot write {path}: {error.strerror}.") from None
