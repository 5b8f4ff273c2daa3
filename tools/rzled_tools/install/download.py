"""The official MicroPython image for a board, downloaded once."""

import http.client
import sys
import urllib.request
from contextlib import redirect_stdout, suppress
from pathlib import Path

import platformdirs

from ..boards import BoardFile
from . import InstallError
from .atomic import write_atomically
from .firmware import parse_firmware, read_firmware
from .progress import byte_progress
from .uf2 import MAX_FILE_BYTES

SITE = "https://micropython.org/resources/firmware"
RELEASE = "20260406-v1.28.0"  # the newest that the emulated tests have run on
_TIMEOUT_S = 30


def official_firmware(board: BoardFile, how_to_give: str = "give it with --firmware") -> Path:
    """Its path in the cache. Only a whole, valid image gets there; a damaged one is replaced."""
    path = (
        platformdirs.user_cache_path("rzled", appauthor=False) / f"{board.firmware}-{RELEASE}.uf2"
    )
    with suppress(InstallError):
        read_firmware(path, board)
        return path
    url = f"{SITE}/{path.name}"
    try:
        with redirect_stdout(sys.stderr):
            print(f"Downloading {url}")
            content = _fetch(url)
        parse_firmware(content, "the reply", board)
        path.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(path, content)
    except (OSError, http.client.HTTPException, InstallError) as error:
        cause = str(getattr(error, "reason", error)).rstrip(".")
        raise InstallError(
            f"Could not download {url} to {path.parent}: {cause}.\n"
            f"Try again, or get the .uf2 from https://micropython.org/download/{board.firmware}/ "
            f"and {how_to_give}."
        ) from None
    return path


def _fetch(url: str) -> bytes:
    content = bytearray()
    with (
        urllib.request.urlopen(url, timeout=_TIMEOUT_S) as reply,
        byte_progress("Downloading", reply.length) as show,
    ):
        while len(content) <= MAX_FILE_BYTES and (chunk := reply.read(1 << 16)):
            content += chunk
            show(len(content))
    return bytes(content)
