"""A logic analyser's CSV export: a row a change with its time, or a row a sample."""

from collections.abc import Iterator

import numpy as np

from .capture import NO_DATA, Block, Capture, changes
from .csv_rows import CsvRows


class CsvCapture(Capture):
    def __init__(self, rows: CsvRows) -> None:
        self._rows, sample_hz = rows, rows.layout.sample_hz
        super().__init__(list(rows.layout.channels.values()), sample_hz and 1e9 / sample_hz)

    def read(self, wanted: list[int]) -> Iterator[Block]:
        for lines, times_ns, values in self._rows.read():
            levels = np.where(np.isnan(values), NO_DATA, values).astype(np.uint8)
            traces = {channel: changes(times_ns, levels[:, channel]) for channel in wanted}
            yield Block(traces, float(times_ns[-1]), lines.share_read)
