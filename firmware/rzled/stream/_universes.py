"""What E1.31 and Art-Net share: universes that follow each other, and their sequence numbers."""

from .._viper import const
from ._assembler import GONE_MS, Assembler
from ._canvas import NATIVE
from ._padding import PaddingWatch
from ._stats import age

if False:
    from ._canvas import Canvas
    from ._stats import Stats

_LATE_STEPS = const(20)  # a sequence number further back than this is a new beginning


class Universe:
    def __init__(self, number: int, at: int, channels: int) -> None:
        self.number, self.at, self.channels = number, at, channels
        self._heard_ms: int | None = None
        self._sequence = 0
        self._step = 0  # the least seen: some senders count all their universes together

    def is_live(self, now_ms: int) -> bool:
        return self._heard_ms is not None and age(now_ms, self._heard_ms) <= GONE_MS

    def forget(self) -> None:
        self._heard_ms = None

    def admit(self, sequence: int, stats: "Stats", now_ms: int, may_repeat: bool) -> bool:
        """Whether a packet is newer than the last."""
        if self.is_live(now_ms):
            step = sequence - self._sequence & 255
            if not (step or may_repeat) or step > 256 - _LATE_STEPS:
                stats.note("late")
                return False
            if step < self._step or not self._step:
                self._step = step
            elif step - (sequence < self._sequence) > self._step:  # some senders leave 0 out
                stats.note("lost")
        else:
            self._step = 0
        self._sequence, self._heard_ms = sequence, now_ms
        return True


class Universes:
    def __init__(
        self, canvas: "Canvas", stats: "Stats", protocol: str, numbers: range, channels: int
    ) -> None:
        """They begin at the first of `numbers`, and must not run past the last."""
        size = canvas.size(NATIVE)
        count = (size + channels - 1) // channels
        if count > len(numbers):
            message = "%d channels need %d universes from %d, but %s's last is %d"
            raise ValueError(message % (size, count, numbers[0], protocol, numbers[-1]))
        self._stats, self._first, self._channels = stats, numbers[0], channels
        self._all = [
            Universe(numbers[index], at, min(channels, size - at))
            for index, at in enumerate(range(0, size, channels))
        ]
        self._padding = PaddingWatch(stats, size, canvas.pixels)
        self.numbers = numbers[:count]
        self.assembler = Assembler(canvas, stats, protocol, size)

    def find(self, number: int) -> "Universe | None":
        index = number - self._first
        if 0 <= index < len(self._all):
            return self._all[index]
        self._stats.note("universe", number, self._first, self._all[-1].number)
        return None

    def put(
        self, universe: Universe, data: "bytes | bytearray", start: int, count: int, now_ms: int
    ) -> None:
        channels = universe.channels
        # Senders pad with zeros, so only a level shows that they have more.
        if count > channels and data[start + channels] | data[start + count - 1]:
            cause = "channels" if channels == self._channels else "surplus"
            self._stats.note(cause, universe.number, count, channels)
        elif count == 510 and channels > 510:
            self._stats.note("channels", universe.number, count, channels)
        if count := min(count, channels):
            self._padding.look(universe, data, start, count)
            self.assembler.put(universe.at, data, start, count, NATIVE, now_ms)
