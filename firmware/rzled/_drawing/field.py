"""A byte for each pixel. Effects shape those in kernels, and colour them last."""

from .._checks import brief, check_index, check_int
from .._viper import array, const
from .axis import Sweep, random_bytes
from .palettes import table_of
from .targets import run_of, spans_of, step_of

try:
    from .field_kernels_thumb import dim, noise, paint, wave
    from .mix_kernels_thumb import add, blend
    from .repeat_thumb import repeat
except (ImportError, SyntaxError):
    from .field_kernels import dim, noise, paint, wave
    from .mix_kernels import add, blend
    from .repeat import repeat

if False:
    from typing import Any

    from .axis import Axis
    from .palettes import Palette
    from .targets import Target

# As in field_kernels
_SHIFT = const(0)
_ROW = const(29)

_TURN = const(0x10000)

_heights = bytes(random_bytes(256, 5))
_NOISE = (
    bytes(at * at * (768 - 2 * at) >> 16 for at in range(256)) + _heights + _heights[: _ROW + 1]
)
del _heights


class Field:
    """A value from 0 to 255 for each of `pixels`, indexed as they are.

    wave(), stretch() and noise() replace the values. With `add`, they add so many 256ths of theirs
    instead, or subtract if it is negative, and the sums stop at 0 and 255.
    """

    def __init__(self, pixels: "Target") -> None:
        run = run_of(pixels)
        step = step_of(run)
        self._target, self._pixels, self._channels = pixels, run.buf, abs(step)
        self._n = n = len(run.buf) // abs(step)
        self._buf = memoryview(bytearray(n))
        job = [0, step]
        for span in spans_of(pixels):
            job.extend(span)
        self._job = array("i", job + [0, 0, 0])
        self._wave, self._noise = Sweep(wave, self._buf, b""), Sweep(noise, self._buf, _NOISE)

    @property
    def buf(self) -> memoryview:
        """The values, in the order of the pixels."""
        return self._buf

    @property
    def target(self) -> "Target":
        return self._target

    def __len__(self) -> int:
        return self._n

    def __getitem__(self, index: "int | tuple[int, int]") -> int:
        at = self._at(index)
        return self._buf[at] if at >= 0 else 0

    def __setitem__(self, index: "int | tuple[int, int]", value: int) -> None:
        at = self._at(index)
        check_int("a field's value", value, 0, 255)
        if at >= 0:
            self._buf[at] = value

    def fill(self, value: int) -> None:
        self._buf[0] = check_int("a field's value", value, 0, 255)
        repeat(self._buf, self._n, 1)

    def wave(
        self, curve: bytes, axis: "Axis", phase: int = 0, span: int = _TURN, add: "Any" = None
    ) -> None:
        """Repeat `curve` once a TURN. The axis starts at `phase`, and ends `span` later."""
        sweep = self._wave
        sweep.table, sweep.phase, sweep.span = curve, phase, span
        sweep.add, sweep.width = add, 0
        sweep.run(axis)

    def stretch(self, curve: bytes, axis: "Axis", start: int, stop: int, add: "Any" = None) -> None:
        """Lay `curve` once between two places on the axis. Its ends continue beyond them."""
        sweep = self._wave
        sweep.lay_between(start, stop)
        sweep.table, sweep.add = curve, add
        sweep.run(axis)

    def noise(
        self,
        axis: "Axis",
        phase: int = 0,
        span: int = _TURN,
        add: "Any" = None,
        drift: int = 0,
        aspect: int = 1,
    ) -> None:
        """Like wave(), with smooth random hills, a TURN apart.

        `drift` is their phase across the axis; they are `aspect` times as long as they are wide.
        """
        self._noise.phase, self._noise.span, self._noise.add = phase, span, add
        self._noise.drift, self._noise.aspect = drift, aspect
        self._noise.run(axis)

    def blend(self, other: "Field", amount: int = 128) -> None:
        """Move so many 256ths of the way to `other`."""
        values = self._values_of("other", other)
        blend(self._buf, values, self._n, check_int("amount", amount, 0, 256))

    def add(self, other: "Field", amount: int = 256) -> None:
        """Add so many 256ths of `other`, or subtract them."""
        values = self._values_of("other", other)
        add(self._buf, values, self._n, check_int("amount", amount, -4096, 4096))

    def paint(self, palette: "Palette", level: "Field | None" = None, shift: int = 0) -> None:
        """Set each pixel to `palette[value + shift]`, round the end; and dim it by `level`."""
        table, job = table_of(palette, self._channels), self._job
        levels = None if level is None else self._values_of("level", level)
        try:
            job[_SHIFT] = shift & 255
        except TypeError:
            raise TypeError("shift must be an int, not " + brief(shift))
        paint(self._pixels, self._buf, table, job)
        if levels:
            dim(self._pixels, levels, job)

    def _values_of(self, name: str, other: "Field") -> memoryview:
        if other.__class__ is not Field:
            raise TypeError("%s must be a Field, not %s" % (name, brief(other)))
        if other._n != self._n:
            raise ValueError("%s is for %d pixels, not %d" % (name, other._n, self._n))
        return other._buf

    def _at(self, index: "Any") -> int:
        if isinstance(index, tuple) and hasattr(self._target, "index"):
            return self._target.index(index)
        return check_index("field", index, self._n)
