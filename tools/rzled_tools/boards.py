"""The boards that rzled knows: one TOML file each, named for the board."""

import re
import tomllib
from dataclasses import MISSING, dataclass, fields
from pathlib import Path
from typing import Any

_IN_WHEEL = Path(__file__).with_name("board_files")
FOLDER = _IN_WHEEL if _IN_WHEEL.is_dir() else Path(__file__).parents[2] / "boards"

_GPIO_COUNT = {"RP2040": 30, "RP2350": 48}
_MAX_FLASH_KIB = 16384
_SECTOR_KIB = 4
_TEXT_FORMS = {
    "title": (r"\S.*", "text"),
    "mcu": ("|".join(_GPIO_COUNT), " or ".join(_GPIO_COUNT)),
    "firmware": (r"[\w-]+", "a MicroPython board name such as RPI_PICO"),
    "sdk_board": (r"[\w-]+", "a Pico SDK board name such as pico"),
    "usb_id": (r"[0-9a-f]{4}:[0-9a-f]{4}", "vendor:product in lower-case hex, such as 2e8a:0005"),
}


@dataclass(frozen=True)
class BoardFile:
    """One board's facts; docs/boards.md explains each."""

    name: str
    title: str
    mcu: str
    firmware: str
    sdk_board: str
    usb_id: str
    flash_kib: int
    filesystem_kib: int
    pins: tuple[int, ...] = ()
    pixel_pin: int | None = None
    pixel_power_pin: int | None = None
    wifi: bool = False

    @property
    def model(self) -> str:
        """The Pico with the same chip and radio, which the simulator runs in this board's place."""
        return ("pico" if self.mcu == "RP2040" else "pico2") + ("_w" if self.wifi else "")


def load_all() -> list[BoardFile]:
    return [load(path) for path in sorted(FOLDER.glob("*.toml"), key=lambda path: path.stem)]


def get(name: str) -> BoardFile:
    """The board of this name or MicroPython name, whatever its case and separators."""
    known = load_all()
    for board in known:
        if _letters(name) in (_letters(board.name), _letters(board.firmware)):
            return board
    raise ValueError(f"unknown board {name!r}; the boards are {', '.join(b.name for b in known)}")


def load(path: Path) -> BoardFile:
    """Raises ValueError, naming the file and the key, if the file is not a valid board."""
    try:
        facts = tomllib.loads(path.read_text(encoding="utf-8-sig"))
        _check_keys(facts)
        _check_values(facts)
    except UnicodeDecodeError:
        raise ValueError(f"{path}: save it as UTF-8, as TOML requires") from None
    except ValueError as error:
        raise ValueError(f"{path}: {error}") from None
    facts["pins"] = tuple(facts.get("pins", ()))
    return BoardFile(name=path.stem, **facts)


def _letters(name: str) -> str:
    return re.sub(r"[-_ ]", "", name).lower()


def _check_keys(facts: dict[str, Any]) -> None:
    defaults = {field.name: field.default for field in fields(BoardFile) if field.name != "name"}
    for key in facts:
        if key not in defaults:
            raise ValueError(f"unknown key {key!r}; the keys are {', '.join(defaults)}")
    for key, default in defaults.items():
        if default is MISSING and key not in facts:
            raise ValueError(f"{key} is missing")


def _check_values(facts: dict[str, Any]) -> None:
    for key, (pattern, wanted) in _TEXT_FORMS.items():
        if not (isinstance(facts[key], str) and re.fullmatch(pattern, facts[key])):
            raise ValueError(f"{key} must be {wanted}, not {facts[key]!r}")
    _check_int("flash_kib", facts["flash_kib"], _SECTOR_KIB, _MAX_FLASH_KIB, _SECTOR_KIB)
    largest_kib = facts["flash_kib"] - _SECTOR_KIB
    _check_int("filesystem_kib", facts["filesystem_kib"], _SECTOR_KIB, largest_kib, _SECTOR_KIB)
    for key, kind, wanted in (("pins", list, "a list"), ("wifi", bool, "true or false")):
        if key in facts and not isinstance(facts[key], kind):
            raise ValueError(f"{key} must be {wanted}, not {facts[key]!r}")
    pins = [("each of pins", pin) for pin in facts.get("pins", ())]
    pins += [(key, facts[key]) for key in ("pixel_pin", "pixel_power_pin") if key in facts]
    for key, pin in pins:
        _check_int(key, pin, 0, _GPIO_COUNT[facts["mcu"]] - 1)


def _check_int(key: str, value: object, low: int, high: int, step: int = 1) -> None:
    if type(value) is not int or value not in range(low, high + 1, step):
        kind = "an integer" if step == 1 else f"a multiple of {step}"
        raise ValueError(f"{key} must be {kind} from {low} to {high}, not {value!r}")
