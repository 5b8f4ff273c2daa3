"""Value change dumps. pyvcd's tokenizer goes by characters, too slowly for a million edges."""

import re
from collections import Counter
from collections.abc import Iterable, Iterator
from itertools import chain

import numpy as np

from ..wire.vcd_comments import TICK_NS, Hookup, hookups_in, offsets_in
from .capture import NO_DATA, Block, Capture, CaptureError, Trace, parse_hz
from .text import TextFile, quoted

_UNIT_NS = {"s": 1e9, "ms": 1e6, "us": 1e3, "ns": 1.0, "ps": 1e-3, "fs": 1e-6}
_LEVELS = dict.fromkeys("0lL", 0) | dict.fromkeys("1hH", 1) | dict.fromkeys("xXzZuUwW-", NO_DATA)
_MAX_DECLARATION_WORDS = 100_000


class VcdCapture(Capture):
    def __init__(self, text: TextFile, sample_hz: float | None) -> None:
        self._text = text
        self._tick_ns = 0.0
        self._known_codes: set[str] = set()
        self._body_line = 0
        wires: dict[str, list[str]] = {}  # code -> scopes and name
        scopes: list[str] = []
        hookups: list[Hookup] | None = None
        self._offsets_ns: dict[str, list[Iterable[int]]] = {}  # by channel, in our own files
        for number, keyword, words in self._declarations():
            if keyword == "$timescale":
                self._tick_ns = _tick_ns(number, " ".join(words))
            elif keyword == "$comment" and (exact := offsets_in(" ".join(words))):
                self._offsets_ns.setdefault(exact[0], []).append(exact[1])
            elif keyword == "$comment":
                stated = re.search(r"channels at (\S+ ?\w?Hz)", " ".join(words))
                sample_hz = sample_hz or (parse_hz(stated[1]) if stated else None)
                if hookups is None:
                    hookups = _hookups(number, " ".join(words))
            elif keyword == "$scope":
                scopes.append(" ".join(words[1:]))
            elif keyword == "$upscope":
                del scopes[-1:]
            elif keyword == "$var":
                if len(words) < 4:
                    raise CaptureError(f"line {number}: $var needs a type, size, code and name")
                self._known_codes.add(words[2])
                if words[1] == "1" and words[0] not in ("real", "string", "event"):
                    wires.setdefault(words[2], [*scopes, " ".join(words[3:]).replace(" [", "[")])
        if not self._tick_ns:
            raise CaptureError("it has no $timescale, so its times have no unit")
        if not wires:
            raise CaptureError("it declares no one-bit signal")
        uses = Counter(path[-1] for path in wires.values())
        names = [".".join(path) if uses[path[-1]] > 1 else path[-1] for path in wires.values()]
        own_ns = None if hookups is None else 0
        super().__init__(names, max(1e9 / sample_hz, self._tick_ns) if sample_hz else own_ns)
        self.hookups = hookups or []
        # Times are counted in steps: ticks, or in our own files the ns that the comments restore.
        self._steps_a_tick = TICK_NS if self._offsets_ns and self._tick_ns == TICK_NS else 1
        self._codes = list(wires)

    def read(self, wanted: list[int]) -> Iterator[Block]:
        # Each change is kept as step * 4 + level.
        found: dict[str, list[int]] = {self._codes[channel]: [] for channel in wanted}
        tick, vector_value, in_comment = 0, "", False
        steps = self._steps_a_tick
        offsets = {  # the first level is no change
            self._codes[channel]: chain([0], *self._offsets_ns.get(self.channels[channel], ()))
            for channel in (wanted if steps > 1 else ())
        }
        for lines in self._text.blocks(self._body_line):
            for number, line in enumerate(lines.text.split("\n"), lines.first_number):
                if number == self._body_line:
                    line = line.rpartition("$enddefinitions")[2]
                for word in line.split():
                    if in_comment:
                        in_comment = word != "$end"
                        continue
                    if vector_value:
                        word, vector_value = vector_value + word, ""
                    first, rest = word[0], word[1:]
                    if first == "#":
                        tick = _next_tick(number, rest, tick)
                    elif first in _LEVELS and rest in found:
                        step = tick * steps + next(offsets[rest], 0) if offsets else tick
                        found[rest].append(step * 4 + _LEVELS[first])
                    elif first in "bBrRsS" and rest:
                        vector_value = word[-1] if word[-1] in _LEVELS else "x"
                    elif first == "$":
                        in_comment = word == "$comment"
                    elif first not in _LEVELS or rest not in self._known_codes:
                        raise CaptureError(
                            f"line {number}: {quoted(word)} is neither a time"
                            " nor a change of a declared signal"
                        )
            yield self._block(
                found, wanted, tick, lines.share_read, before=tick * steps - steps // 2
            )
        yield self._block(found, wanted, tick, 1, before=(tick + 1) * steps)

    def _block(
        self,
        found: dict[str, list[int]],
        wanted: list[int],
        tick: int,
        share_read: float,
        before: int,
    ) -> Block:
        """Only a step's last value counts, so those of an unfinished tick stay in `found`."""
        traces = {}
        for channel in wanted:
            pending = found[self._codes[channel]]
            packed = np.array(pending, np.int64)
            packed = packed[np.diff(packed >> 2, append=-1) != 0]
            ready = packed >> 2 < before
            pending[:] = packed[~ready].tolist()
            packed = packed[ready]
            times_ns = (packed >> 2) * (self._tick_ns / self._steps_a_tick)
            traces[channel] = Trace(times_ns, (packed & 3).astype(np.uint8))
        return Block(traces, tick * self._tick_ns, share_read)

    def _declarations(self) -> Iterator[tuple[int, str, list[str]]]:
        words: list[str] = []
        for lines in self._text.blocks():
            for number, line in enumerate(lines.text.split("\n"), lines.first_number):
                for word in line.split():
                    if word == "$enddefinitions":
                        self._body_line = number
                        return
                    if word == "$end" and words:
                        yield number, words[0], words[1:]
                        words = []
                    elif words or word[0] == "$":
                        words.append(word)
                if len(words) > _MAX_DECLARATION_WORDS:
                    raise CaptureError(f"line {number}: {quoted(words[0])} still has no $end")
        raise CaptureError("it ends before $enddefinitions")


def _hookups(number: int, comment: str) -> list[Hookup] | None:
    try:
        return hookups_in(comment)
    except ValueError as error:
        raise CaptureError(f"line {number}: rzled's comment is damaged ({error})") from error


def _tick_ns(number: int, timescale: str) -> float:
    found = re.fullmatch(r"([0-9]{1,9}(?:\.[0-9]+)?) ?([munpf]?s)", timescale.lower())
    if not found or not float(found[1]):
        raise CaptureError(f"line {number}: {quoted(timescale)} is no timescale, such as '10 ns'")
    return float(found[1]) * _UNIT_NS[found[2]]


def _next_tick(number: int, digits: str, tick: int) -> int:
    if not digits.isdecimal() or len(digits) > 18:
        raise CaptureError(f"line {number}: {quoted('#' + digits)} is no time of 1 to 18 digits")
    later = int(digits)
    if later < tick:
        raise CaptureError(f"line {number}: time goes back from #{tick} to #{later}")
    return later
