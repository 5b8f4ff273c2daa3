"""Saves the edges of several pins as a VCD file, for PulseView, sigrok-cli or GTKWave."""

import heapq
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from itertools import repeat
from os import PathLike
from typing import IO, Self

import numpy as np
from numpy.typing import ArrayLike
from vcd.writer import VCDWriter

from .hookups import Hookup, as_comment
from .wiring import Wiring

_SPOOL_BLOCK_BYTES = 1 << 15


class VcdWriter:
    """Pins may first appear at any time, and need not be fed in step with each other.

    A VCD file names its pins first, so the edges wait in temporary files until `close()`.
    Times are in whole ns, as the simulator's are: a pulse may lie right on its limit.
    Pin 2 is called GP2. What `note_wiring` is told goes into a comment, for `rzled check`.
    """

    def __init__(self, path: str | PathLike[str]) -> None:
        self._files = ExitStack()
        self._output = self._files.enter_context(open(path, "w", encoding="ascii"))  # noqa: SIM115
        self._spools: dict[int, IO[bytes]] = {}
        self._hookups: list[Hookup] = []

    def note_wiring(self, pin: int, from_ns: int, wiring: Wiring) -> None:
        self._hookups.append(Hookup(f"GP{pin}", from_ns, wiring))

    def feed(self, pin: int, times_ns: ArrayLike, levels: ArrayLike) -> None:
        ticks = np.rint(times_ns).astype(np.int64)
        if not ticks.size:
            return
        if pin not in self._spools:
            self._spools[pin] = self._files.enter_context(tempfile.TemporaryFile())  # noqa: SIM115
        self._spools[pin].write((ticks * 2 + np.asarray(levels, np.bool_)).tobytes())

    def close(self, end_ns: float = 0) -> None:
        """Write the file. Decoders see the last frame's reset only if `end_ns` lies beyond it."""
        if self._output.closed:
            return
        with self._files:
            pins = sorted(self._spools)
            writer = VCDWriter(self._output, "1 ns", "", as_comment(self._hookups), "rzled")
            wires = {pin: writer.register_var("rzled", f"GP{pin}", "wire", 1, 0) for pin in pins}
            tick = 0
            for tick, pin, level in heapq.merge(*map(self._replay, pins)):
                writer.change(wires[pin], tick, level)
            writer.close(max(tick + 1, int(end_ns)))

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def _replay(self, pin: int) -> Iterator[tuple[int, int, int]]:
        spool = self._spools[pin]
        spool.seek(0)
        while block := spool.read(_SPOOL_BLOCK_BYTES):
            codes = np.frombuffer(block, np.int64)
            yield from zip((codes >> 1).tolist(), repeat(pin), (codes & 1).tolist())
