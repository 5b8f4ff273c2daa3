"""Saves the edges of several pins as a VCD file, for PulseView, sigrok-cli or GTKWave."""

import heapq
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import repeat
from os import PathLike
from typing import IO, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray
from vcd.writer import VCDWriter

from .vcd_comments import TICK_NS, Hookup, digits_comment, hookups_comment
from .wiring import Wiring

_SPOOL_BLOCK_BYTES = 1 << 15


class VcdWriter:
    """Pins may first appear at any time, and need not be fed in step with each other.

    A VCD file names its pins first, so the edges wait in temporary files until `close()`.
    Times are rounded to 10 ns. Pin 2 is called GP2. Comments keep what the rounding took, since a
    pulse may lie right on its limit, and what `note_wiring` was told.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self._files = ExitStack()
        self._output = self._files.enter_context(open(path, "w", encoding="ascii"))  # noqa: SIM115
        self._spools: dict[int, IO[bytes]] = {}
        self._levels: dict[int, bool] = {}
        self._hookups: list[Hookup] = []

    def note_wiring(self, pin: int, from_ns: int, wiring: Wiring) -> None:
        self._hookups.append(Hookup(f"GP{pin}", from_ns, wiring))

    def feed(self, pin: int, times_ns: ArrayLike, levels: ArrayLike) -> None:
        high = np.asarray(levels, np.bool_)
        changed = np.diff(high, prepend=self._levels.get(pin, False))
        if not changed.any():
            return
        self._levels[pin] = bool(high[-1])
        if pin not in self._spools:
            self._spools[pin] = self._files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._spools[pin].write((np.rint(times_ns).astype(np.int64) * 2 + high)[changed].tobytes())

    def close(self, end_ns: float = 0) -> None:
        """Write the file. Decoders see the last frame's reset only if `end_ns` lies beyond it."""
        if self._output.closed:
            return
        with self._files:
            pins = sorted(self._spools)
            # All in the header: sigrok 0.5 stops reading at a comment among the changes.
            self._output.write(hookups_comment(self._hookups))
            for pin in pins:
                for times_ns, _ in self._blocks(pin):
                    self._output.write(
                        digits_comment(f"GP{pin}", times_ns - _ticks(times_ns) * TICK_NS)
                    )
            writer = VCDWriter(self._output, f"{TICK_NS} ns", "", "", "rzled")
            wires = {pin: writer.register_var("rzled", f"GP{pin}", "wire", 1, 0) for pin in pins}
            writer.flush()  # the first levels, or a change at 0 would be folded into them
            tick = 0
            for tick, pin, level in heapq.merge(*map(self._replay, pins)):
                writer.change(wires[pin], tick, level)
            writer.close(max(tick + 1, int(end_ns // TICK_NS)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _replay(self, pin: int) -> Iterator[tuple[int, int, int]]:
        for times_ns, levels in self._blocks(pin):
            yield from zip(_ticks(times_ns).tolist(), repeat(pin), levels.tolist())

    def _blocks(self, pin: int) -> Iterator[tuple[NDArray[np.int64], NDArray[np.int64]]]:
        spool = self._spools[pin]
        spool.seek(0)
        while block := spool.read(_SPOOL_BLOCK_BYTES):
            yield np.divmod(np.frombuffer(block, np.int64), 2)


def _ticks(times_ns: NDArray[np.int64]) -> NDArray[np.int64]:
    return (times_ns + TICK_NS // 2) // TICK_NS
