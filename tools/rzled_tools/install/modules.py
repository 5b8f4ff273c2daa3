"""Which modules a board has, and which of two with one name it imports."""

from collections.abc import Collection, Iterable

SUFFIXES = (".py", ".mpy")  # in the order that a board tries them, after a folder

# In the official images, built in or frozen
_IN_EVERY_IMAGE = """
    __main__ _asyncio _boot _boot_fat _onewire _rp2 _thread array asyncio binascii builtins cmath
    collections cryptolib deflate dht ds18x20 errno framebuf gc hashlib heapq io json machine math
    micropython neopixel onewire os platform random re rp2 select struct sys time uasyncio uctypes
    vfs
"""
_WITH_WIFI = """
    _webrepl aioble bluetooth lwip mip network ntptime requests socket ssl tls urequests webrepl
    webrepl_setup websocket
"""
_ALSO_WITH_U = """
    array binascii bluetooth collections cryptolib errno hashlib heapq io json machine os platform
    random re select socket struct sys time websocket
"""


def official_modules(wifi: bool) -> set[str]:
    return _with_u_names((_IN_EVERY_IMAGE + (_WITH_WIFI if wifi else "")).split())


def listed_modules(listing: str) -> set[str]:
    """The top-level ones, from what `help("modules")` prints."""
    return _with_u_names({path.partition("/")[0] for path in listed_paths(listing)})


def listed_paths(listing: str) -> list[str]:
    """There, a frozen package is listed file by file, as in "asyncio/core"."""
    return listing.split("Plus any")[0].split()


def _with_u_names(built_in: Collection[str]) -> set[str]:
    """MicroPython also answers to `utime` and its like, without listing them."""
    return {*built_in, *(f"u{name}" for name in _ALSO_WITH_U.split() if name in built_in)}


def importable_names(paths: Iterable[str]) -> set[str]:
    """The top-level modules among these files and folders."""
    return {module_path(path.removeprefix("lib/").partition("/")[0]) for path in paths}


def module_path(path: str) -> str:
    return path.removesuffix(".py").removesuffix(".mpy")


def rivals(path: str) -> dict[str, str]:
    """Each path that a board would import instead of the module `path`, and what it then hides.

    Those without a suffix count only as folders.
    """
    stem, dot, suffix = path.rpartition(".")
    if dot + suffix not in SUFFIXES:
        return {}
    found = dict.fromkeys([stem, f"{stem}.py"] if suffix == "mpy" else [stem], path)
    if path.startswith("lib/"):
        name, top = stem.split("/")[1], "/".join(path.split("/")[:2])
        found |= {name + ending: top for ending in ("", *SUFFIXES)}
    return found


def hiding_warnings(
    wanted: Iterable[str],
    files: Collection[str],
    folders: Collection[str],
    reached_by_path: Collection[str] = (),
) -> list[str]:
    """Nothing at the root hides what is `reached_by_path`, as lib/a.py is by `import lib.a`."""
    hidden = {
        rival: victim
        for path in wanted
        for rival, victim in rivals(path).items()
        if rival in (files if rival.endswith(SUFFIXES) else folders)
        and ("/" in rival or victim not in reached_by_path)
    }
    return [
        f"Warning: the board imports its /{rival}, not /{victim}. Rename or remove it."
        for rival, victim in sorted(hidden.items())
    ]


def folders_of(paths: Iterable[str]) -> set[str]:
    """Every folder that holds one of these paths, at any depth, but for the root."""
    return {path[:at] for path in paths for at, letter in enumerate(path) if letter == "/"}
