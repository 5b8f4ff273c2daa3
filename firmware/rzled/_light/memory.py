"""The file that keeps a Light's state through a power cut. docs/light.md has its format."""

import uio
import ujson
import uos

from .._checks import brief, report_short_ram
from .._viper import const
from .timing import Stopwatch

if False:
    from typing import Any

    from .rules import Rules

_FORMAT = const(1)
_QUIET_MS = const(3000)
_MAX_BYTES = const(8192)  # a palette of 256 stops fits
_ENOENT = const(2)


class Memory:
    def __init__(self, path: str) -> None:
        if not isinstance(path, str) or not path:
            raise TypeError("save must be a file's name, such as 'light.json', not " + brief(path))
        self._path, self._spare_path = path, path + ".new"
        self._saved: Any = None
        self._noted: Any = None
        self._is_due = self._is_foreign = False
        self._complaint: Any = None  # the kind of error that was last printed, until a save works
        self._since_noted = Stopwatch()

    def recall(self, state: "dict[str, Any]", rules: "Rules") -> "dict[str, Any]":
        """`state`, with all that the file has and the rules allow. A fault gets one line."""
        try:
            saved = self._read()
        except MemoryError:
            report_short_ram("to read the light's saved state")
            saved = {}
        except Exception as error:
            ending = "is left as it is, and nothing is saved" if self._is_foreign else "is not used"
            print("rzled: %s %s: %s" % (self._path, ending, error))
            saved = {}
        faults = []
        for key in sorted(state):
            try:
                if key in saved:
                    state = state | rules.checked({key: _from_json(saved[key])})
            except (TypeError, ValueError) as error:
                faults.append(str(error))
        if faults:
            print("rzled: %s is used only in part: %s" % (self._path, "; ".join(faults)))
        self._saved = self._noted = state
        return state

    def note(self, state: "dict[str, Any]") -> None:
        if state != self._noted:
            self._noted, self._is_due = state, state != self._saved and not self._is_foreign
            self._since_noted.restart()
        self.save_if_due()

    def save_if_due(self) -> None:
        if self._is_due and self._since_noted.ms() >= _QUIET_MS:
            self._save()

    def _save(self) -> None:
        """A lack of RAM passes, so that is tried again soon. A full flash waits for a change."""
        try:
            text = ujson.dumps(self._noted | {"format": _FORMAT})
            with uio.open(self._spare_path, "wb") as file:
                file.write(text.encode())
            uos.rename(self._spare_path, self._path)
            self._saved, self._is_due, self._complaint = self._noted, False, None
        except MemoryError:
            if self._complaint is not MemoryError:
                report_short_ram("to save the light's state")
            self._complaint = MemoryError
            self._since_noted.restart()
        except OSError as error:
            if self._complaint is not OSError:
                print("rzled: cannot save %s; is the flash full? %r" % (self._path, error))
            self._is_due, self._complaint = False, OSError
            try:
                uos.remove(self._spare_path)
            except OSError:
                pass

    def _read(self) -> "Any":
        data = _contents(self._path)
        if data is None:
            # On FAT, renaming removes the old file first. So a whole new one may be waiting.
            data = _contents(self._spare_path)
            if data is None or not data.endswith(b"}"):
                return {}
        if len(data) > _MAX_BYTES:
            self._is_foreign = True
            raise ValueError("it is over %d bytes long" % _MAX_BYTES)
        saved = _parsed(data)
        if "format" not in saved:
            raise ValueError('it has no "format": %d' % _FORMAT)
        if saved["format"] != _FORMAT:
            self._is_foreign = True
            found = brief(saved["format"])
            raise ValueError("its format is %s, and this rzled knows %d" % (found, _FORMAT))
        return saved


def _contents(path: str) -> "bytes | None":
    try:
        with uio.open(path, "rb") as file:
            return file.read(min(uos.stat(path)[6], _MAX_BYTES + 1))
    except OSError as error:
        if error.errno != _ENOENT:
            raise
    return None


def _parsed(data: bytes) -> "Any":
    data = data[3:] if data.startswith(b"\xef\xbb\xbf") else data  # as Windows' editors write it
    data = data.strip()
    try:
        # MicroPython's json would take an object that is cut off.
        if data.startswith(b"{") and data.endswith(b"}"):
            return ujson.loads(data.decode())
    except ValueError:
        pass
    raise ValueError("it is damaged, or is no JSON object in UTF-8")


def _from_json(value: "Any") -> "Any":
    """JSON has made strings of a palette's places."""
    if isinstance(value, dict):
        return {int(place): colour for place, colour in value.items()}
    return value
