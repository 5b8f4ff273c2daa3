"""Decides what a deploy writes and removes, and which of that needs the user's consent."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass

from . import InstallError
from .manifest import Manifest, describe, digest, installed_by_mip
from .modules import SUFFIXES, folders_of, module_path, rivals
from .package import PACKAGE_FOLDER

FIRST_FOLDERS = "lib", PACKAGE_FOLDER  # for the manifest, which is written before all else


@dataclass(frozen=True)
class Contents:
    """The part of a board's filesystem that a deploy has to do with."""

    sizes: dict[str, int]  # of its files
    folders: set[str]
    digests: dict[str, str]  # of the files that the deploy could replace or remove
    recorded: Manifest

    @property
    def files(self) -> set[str]:
        return set(self.sizes)


@dataclass(frozen=True)
class Plan:
    """To be carried out in this order: a stale file may hold a name, or room, that is needed."""

    manifest_during: Manifest  # true wherever the deploy stops
    remove: list[str]
    remove_folders: list[str]
    make_folders: list[str]
    write: dict[str, bytes]
    manifest_after: Manifest
    users_files: list[str]  # those to remove or write whose content on the board is not rzled's


def make_plan(
    wanted: Mapping[str, bytes],
    empty_folders: Collection[str],
    board: Contents,
    mirror: bool,
    frozen: Collection[str],
) -> Plan:
    """With `mirror`, the files of an earlier project go too, unless they were changed.

    So do the copies in /lib of the packages that are `frozen`.
    """
    recorded, by_mip = board.recorded, installed_by_mip()
    ours = {
        path
        for path, found in board.digests.items()
        if found in (*recorded.get(path, ()), *by_mip.get(path, ()))
        or (in_package(path) and found == digest(b""))  # as mip leaves one when it is cut off
    }
    folders = folders_of([*wanted, *(f"{folder}/" for folder in empty_folders)])
    folders.update(FIRST_FOLDERS if wanted else ())
    needed_names = {*wanted, *(rival for path in wanted for rival in rivals(path))}
    needed_names.discard("lib")  # a rival of lib/lib, but its other files are in nobody's way
    known_modules = {module_path(path) for path in (*recorded, *by_mip) if path.endswith(SUFFIXES)}

    def is_stale(path: str) -> bool:
        if path.startswith(tuple(f"lib/{package}/" for package in frozen)):
            return path in ours
        if in_package(path):
            return path.endswith(SUFFIXES) and module_path(path) in known_modules
        in_the_way = path in folders or not needed_names.isdisjoint({path, *folders_of([path])})
        return path in ours and (mirror or in_the_way)

    remove = sorted(path for path in board.digests if path not in wanted and is_stale(path))
    remove_folders = _emptied_folders(board, remove, keep=folders)
    _refuse_clashes(folders & (board.files - {*remove}), "a file", "a folder")
    _refuse_clashes({*wanted} & (board.folders - {*remove_folders}), "a folder", "a file")

    write = {path: new for path, new in wanted.items() if board.digests.get(path) != digest(new)}
    before = {path: [board.digests[path]] for path in ours if path in recorded}
    after = {path: old for path, old in before.items() if path not in remove} | describe(wanted)
    during = {
        path: sorted({*before.get(path, ()), *after.get(path, ())}) for path in before | after
    }
    not_ours = board.files - ours
    return Plan(
        manifest_during=during,
        remove=remove,
        remove_folders=remove_folders,
        make_folders=sorted(folders - board.folders),
        write=write,
        manifest_after=after,
        users_files=[path for path in (*remove, *write) if path in not_ours],
    )


def in_package(path: str) -> bool:
    return path.startswith(f"{PACKAGE_FOLDER}/")


def _emptied_folders(board: Contents, remove: list[str], keep: set[str]) -> list[str]:
    """Those of rzled's making that will hold nothing, inner ones first."""
    made = {*filter(in_package, board.folders), *folders_of(board.recorded)}
    staying = (board.files - {*remove}) | (board.folders - made)
    return sorted((board.folders & made) - keep - folders_of(staying), reverse=True)


def _refuse_clashes(paths: set[str], found: str, needed: str) -> None:
    if paths:
        raise InstallError(
            f"The board has {found} /{min(paths)} where {needed} must go, so nothing was written. "
            f"Rename yours, or remove the board's with `mpremote rm -r :{min(paths)}`."
        )
