"""The record, kept on the board, of the files that rzled put there and may therefore replace."""

import hashlib
import json
from collections.abc import Mapping
from pathlib import Path

from .package import PACKAGE_FOLDER, package_sources

NAME = ".manifest"
PATH = f"{PACKAGE_FOLDER}/{NAME}"
FORMAT = 1

# Path to SHA-256 in hex. During a deploy a path has two: the old content's and the new one's.
Manifest = dict[str, list[str]]


class NewerFormatError(Exception):
    """A later rzled wrote the manifest; the argument is its format number."""


def digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def describe(files: Mapping[str, bytes]) -> Manifest:
    return {path: [digest(content)] for path, content in files.items()}


def installed_by_mip() -> Manifest:
    """mip leaves no record, so its files are known by content: today's, and every release's.

    Each counts with either line ending, since a checkout on Windows has CRLF.
    """
    known = decode(Path(__file__).with_name("released.json").read_bytes())
    for path, source in package_sources().items():
        unix = source.replace(b"\r\n", b"\n")
        known[path] = [*known.get(path, ()), digest(unix), digest(unix.replace(b"\n", b"\r\n"))]
    return known


def encode(manifest: Manifest) -> bytes:
    document = {"format": FORMAT, "files": manifest}
    return json.dumps(document, sort_keys=True, separators=(",", ":")).encode()


def decode(content: bytes) -> Manifest:
    """A missing or damaged manifest vouches for nothing, so every file counts as the user's."""
    try:
        document = json.loads(content)
        if document["format"] > FORMAT:
            raise NewerFormatError(document["format"])
        return {path: list(map(str, digests)) for path, digests in document["files"].items()}
    except (ValueError, KeyError, TypeError, AttributeError):
        return {}
