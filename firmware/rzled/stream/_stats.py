"""What a receiver has shown, and why it has not shown more."""

from .._viper import const

if False:
    from collections.abc import Sequence

_RATE_MS = const(1000)

_CAUSES = {
    "pixel_count": "the sender has {0} pixels, but the outputs have {1}",
    "white": "the sender has RGBW pixels, and the white is lost on RGB outputs",
    "skipped": "the sender outruns the LEDs, so a newer frame was shown instead",
    "noise": "bytes that are not Adalight, AWA or TPM2; check the protocol, and a UART's baud rate",
    "checksum": "a damaged frame was not shown",
    "cut_off": "a frame or packet ended {0} bytes early",
    "malformed": "a packet on this port is not of its protocol",
    "offset": "data came for offset {0}, but this board takes {2} bytes from offset={1}",
    "universe": "universe {0} came, but this board takes {1} to {2}",
    "channels": "universe {0} holds {1} channels, but this board takes {2} from it",
    "surplus": "universe {0} has levels beyond channel {2}, where the outputs end",
    "rgb": "the levels end after {0} RGB pixels; if the colours are wrong, set the sender to RGBW",
    "dark_end": "only {0} of {1} pixels have been lit so far; the sender may have too few",
    "incomplete": "{0} of {1} channels came: too few pixels, a wrong start, or lost packets",
    "lost": "sequence numbers are missing: a weak signal, or more packets at once than fit",
    "late": "a packet came twice, or after a newer one",
    "priority": "a sender with priority {0} gave way to one with {1}",
    "not_levels": "preview data, or a start code other than 0",
    "sync": "a frame waited in vain for its sync packet or push",
    "multicast": "from universe {0} on, multicast may not get through; send by unicast",
}


def age(now: int, then: int) -> int:
    """Between two of MicroPython's ticks. Unlike ticks_diff(), never negative."""
    return now - then & 0x3FFFFFFF


class Stats:
    def __init__(self, sources: "Sequence[object]" = ()) -> None:
        self.frames = 0
        self.protocol: str | None = None
        self._sources = sources
        self._notes: dict[str, list[int]] = {}  # how often, and the last time's numbers
        self._lap_frames = self._lap_started_ms = self._shown_ms = 0
        self._rate_frames, self._rate_ms = 0, 1

    @property
    def fps(self) -> float:
        """The rate of the stream's last second or so."""
        return self._rate_frames * 1000 / self._rate_ms

    @property
    def faults(self) -> "dict[str, int]":
        return {cause: note[0] for cause, note in self._notes.copy().items()}

    def note(self, cause: str, first: int = 0, second: int = 0, third: int = 0) -> None:
        note = self._notes.get(cause)
        if note is None:
            note = self._notes[cause] = [0, 0, 0, 0]
        note[0] += 1
        note[1], note[2], note[3] = first, second, third

    def withdraw(self, cause: str) -> None:
        self._notes.pop(cause, None)

    def count_frame(self, protocol: str, now_ms: int) -> None:
        if not self.frames or age(now_ms, self._shown_ms) > 2 * _RATE_MS:
            self._lap_frames, self._lap_started_ms = self.frames, now_ms
        lap_ms = age(now_ms, self._lap_started_ms)
        if lap_ms >= min(self._rate_ms, _RATE_MS):
            self._rate_frames, self._rate_ms = self.frames - self._lap_frames, lap_ms
        if lap_ms >= _RATE_MS:
            self._lap_frames, self._lap_started_ms = self.frames, now_ms
        self.frames += 1
        self.protocol, self._shown_ms = protocol, now_ms

    def __repr__(self) -> str:
        if self.frames:
            rate = "s, %.1f a second" % self.fps if self.frames > 1 else ""
            lines = ["%s: %d frame%s" % (self.protocol, self.frames, rate)]
        else:
            what = "No frame" if self._notes else "Nothing"
            lines = ["%s has come by %s" % (what, " or ".join(map(repr, self._sources)))]
        for cause, note in sorted(self._notes.copy().items()):
            lines.append("%s x%d: %s" % (cause, note[0], _CAUSES[cause].format(*note[1:])))
        return "\n".join(lines)
