"""Decides what a deploy writes and removes, and which of that needs the user's consent."""

from collections.abc import Mapping
from dataclasses import dataclass

from .manifest import Manifest, describe, digest


@dataclass(frozen=True)
class Plan:
    write: dict[str, bytes]
    remove: list[str]
    users_files: list[str]  # those of the above whose content on the board is not rzled's
    manifest_during: Manifest  # true wherever the deploy stops
    manifest_after: Manifest


def make_plan(
    wanted: Mapping[str, bytes],
    sources: Mapping[str, bytes],
    on_board: Mapping[str, str],
    recorded: Manifest,
) -> Plan:
    """`sources` are the package's .py files, as mip installs them; `on_board` holds digests."""
    ours = {path for path, found in on_board.items() if found in recorded.get(path, ())}
    ours |= {path for path, source in sources.items() if on_board.get(path) in _digests(source)}
    write = {path: new for path, new in wanted.items() if on_board.get(path) != digest(new)}

    def is_stale(path: str) -> bool:
        hides_mpy = path.endswith(".py") and path.removesuffix("py") + "mpy" in wanted
        return hides_mpy or (path in ours and path not in wanted and path != "main.py")

    remove = sorted(filter(is_stale, on_board))
    users_files = [path for path in (*remove, *write) if path in on_board and path not in ours]
    before = {path: [on_board[path]] for path in ours if path in recorded}
    after = {path: old for path, old in before.items() if path not in remove} | describe(wanted)
    during = {
        path: sorted({*before.get(path, ()), *after.get(path, ())}) for path in before | after
    }
    return Plan(write, remove, users_files, during, after)


def _digests(source: bytes) -> tuple[str, str]:
    """With either line ending, since a checkout on Windows has CRLF."""
    unix = source.replace(b"\r\n", b"\n")
    return digest(unix), digest(unix.replace(b"\n", b"\r\n"))
