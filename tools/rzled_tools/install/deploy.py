"""Brings a connected board up to date with the package and, if given, the user's script."""

from collections.abc import Callable, Mapping

from ..compiler import dotted
from ..script_file import Script
from . import InstallError, manifest
from .connection import Connection, Identity
from .package import PACKAGE_FOLDER, board_files, check_version, package_sources
from .plan import Plan, make_plan
from .progress import byte_progress
from .project import refusing_bad_files

# Bits 10 to 13 of sys.implementation._mpy
_ARCHES = {4: "armv6m", 5: "armv7m", 6: "armv7em", 7: "armv7emsp", 8: "armv7emdp", 11: "rv32imc"}


def deploy(
    board: Connection,
    script: Script | None,
    may_replace: Callable[[list[str]], bool],
    say: Callable[[str], None],
) -> None:
    """Writes nothing until all is compiled and `may_replace` has released the user's files."""
    identity = board.identify()
    arch = _architecture(identity)
    say(f"{identity.machine}, MicroPython {dotted(identity.version)}, {arch}")
    wanted = board_files(arch, identity.version)
    _check_mpy_format(wanted, identity)
    if script:
        with refusing_bad_files():
            script.check_syntax(arch)
        wanted["main.py"] = script.source  # last, so that it never starts on half a package

    root = board.entries("")
    present = _files_under(board, PACKAGE_FOLDER)
    if root.get("main.py") is False:
        present.append("main.py")
    on_board = board.digests(present)
    recorded = _read_manifest(board) if manifest.PATH in on_board else {}
    plan = make_plan(wanted, package_sources(), on_board, recorded)
    if plan.users_files and not may_replace(plan.users_files):
        raise InstallError(
            f"Nothing was written. Save what you need first (`mpremote cp :{plan.users_files[0]} "
            "saved.py`), then run the command again with --force."
        )

    _carry_out(board, plan, recorded, say)
    unchanged = len(wanted) - len(plan.write)
    say(f"{len(plan.write)} copied, {len(plan.remove)} removed, {unchanged} already up to date.")
    for name in sorted(root.keys() & {"rzled", "rzled.py", "rzled.mpy"}):
        say(f"Warning: the board imports its /{name}, not /{PACKAGE_FOLDER}. Rename or remove it.")


def _files_under(board: Connection, folder: str) -> list[str]:
    found = []
    for name, is_folder in board.entries(folder).items():
        found += _files_under(board, f"{folder}/{name}") if is_folder else [f"{folder}/{name}"]
    return found


def _architecture(identity: Identity) -> str:
    if (identity.implementation, identity.platform) != ("micropython", "rp2"):
        raise InstallError(
            f"The board runs {identity.implementation} on {identity.platform}; rzled needs "
            "MicroPython on an RP2040 or RP2350. Choose another with --port or, if it has one of "
            "those chips, flash it with a file made by `rzled image`."
        )
    check_version(identity.version)
    arch = _ARCHES.get(identity.mpy >> 10 & 15)
    if arch is None:
        raise InstallError(
            "This MicroPython build cannot load native code, which rzled needs. Flash an official "
            "one, or a file made by `rzled image`."
        )
    return arch


def _check_mpy_format(files: Mapping[str, bytes], identity: Identity) -> None:
    version, native_version = identity.mpy & 255, identity.mpy >> 8 & 3
    for mpy in files.values():
        has_native_code = mpy[2] >> 2 & 15
        if mpy[1] != version or (has_native_code and mpy[2] & 3 != native_version):
            raise InstallError(
                f"MicroPython {dotted(identity.version)} loads .mpy format {version}."
                f"{native_version}, which the installed mpy-cross does not write. Run "
                "`pip install --upgrade mpy-cross`, or install rzled's sources with mip."
            )


def _read_manifest(board: Connection) -> manifest.Manifest:
    try:
        return manifest.decode(board.read(manifest.PATH))
    except manifest.NewerFormatError as error:
        raise InstallError(
            f"A newer rzled deployed to this board (manifest format {error}; this one reads "
            f"{manifest.FORMAT}). Upgrade rzled, or run `mpremote rm :{manifest.PATH}` and retry."
        ) from None


def _carry_out(
    board: Connection, plan: Plan, recorded: manifest.Manifest, say: Callable[[str], None]
) -> None:
    for folder in sorted(
        {PACKAGE_FOLDER, *(path.rpartition("/")[0] for path in plan.write)} - {""}
    ):
        board.make_folder(folder)
    if plan.manifest_during != recorded:
        board.write(manifest.PATH, manifest.encode(plan.manifest_during))
    for number, (path, content) in enumerate(plan.write.items(), 1):
        label = f"[{number}/{len(plan.write)}] {path}"
        with byte_progress(label, len(content)) as show:
            board.write(path, content, show)
        say(label)
    for path in plan.remove:
        board.remove(path)
        say(f"removed {path}")
    if plan.manifest_after != plan.manifest_during:
        board.write(manifest.PATH, manifest.encode(plan.manifest_after))
