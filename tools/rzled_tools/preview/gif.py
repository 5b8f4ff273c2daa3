"""Records the LEDs as an animated GIF."""

import pickle
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import GifImagePlugin, Image, ImageDraw, ImageFont

from .panels import Panel

_TICK_NS = 20_000_000  # viewers play nothing faster than 50 frames a second
_MOST_TICKS = 30_000  # a GIF frame's delay has 16 bits
_LAST_TICKS = 50  # how long a picture stays if the run ends with it
_MOST_WIDTH_PX, _MARGIN_PX, _TITLE_PX = 1100, 12, 20
_BACKGROUND, _TEXT = (16, 16, 18), (200, 200, 205)


class GifRecorder:
    """Pictures wait in a temporary file: memory stays flat, and the layout can suit them all."""

    def __init__(self, path: Path, panels: Callable[[], list[Panel]]) -> None:
        self._path, self._panels = path, panels
        self._spool = tempfile.TemporaryFile()  # noqa: SIM115
        self._largest: dict[tuple[int, ...], Panel] = {}
        self._ticks: tuple[int, int] | None = None  # of the first change, and of the latest
        self._count = 0

    def before_change(self, time_ns: float) -> None:
        """Keep the picture so far, if it has lasted into another tick."""
        origin_ns, shown_tick = self._ticks or (int(time_ns), 0)
        tick = int((time_ns - origin_ns) / _TICK_NS + 0.5)
        if tick > shown_tick:
            self._keep(tick - shown_tick)
        self._ticks = origin_ns, max(tick, shown_tick)

    def save(self) -> bool:
        """Write the file, unless no LED ever latched."""
        with self._spool:
            if self._ticks is None:
                return False
            # The last picture lasts as long as the others did on average.
            self._keep(max(1, self._ticks[1] // self._count) if self._count else _LAST_TICKS)
            with self._path.open("wb") as file:
                for number, (image, ticks) in enumerate(self._images()):
                    if not number:
                        file.writelines(
                            GifImagePlugin.getheader(image.copy(), None, {"loop": 0})[0]
                        )
                    duration_ms = min(ticks, _MOST_TICKS) * _TICK_NS // 1_000_000
                    file.writelines(
                        GifImagePlugin.getdata(
                            image, duration=duration_ms, include_color_table=True
                        )
                    )
                file.write(b";")
        return True

    def _keep(self, ticks: int) -> None:
        panels = self._panels()
        for panel in panels:
            known = self._largest.setdefault(panel.key, panel)
            self._largest[panel.key] = max(known, panel, key=lambda p: sum(map(len, p.rows)))
        pickle.dump((panels, ticks), self._spool)
        self._count += 1

    def _images(self) -> Iterator[tuple[Image.Image, int]]:
        places, y_px, width_px = {}, _MARGIN_PX, 220
        for key, panel in sorted(self._largest.items()):
            cell_px, cells = _cell_px(panel), _cells(panel, _cell_px(panel))
            places[key] = y_px + _TITLE_PX, cell_px, _lamps(len(cells), cells.shape[1], cell_px)
            y_px += _TITLE_PX + len(cells) * cell_px + _MARGIN_PX
            width_px = max(width_px, cells.shape[1] * cell_px)
        blank = Image.new("RGB", (width_px + 2 * _MARGIN_PX, y_px), _BACKGROUND)
        for key, panel in self._largest.items():
            corner = _MARGIN_PX, places[key][0] - _TITLE_PX
            ImageDraw.Draw(blank).text(corner, panel.title, _TEXT, ImageFont.load_default(13))

        self._spool.seek(0)
        for _ in range(self._count):
            panels, ticks = pickle.load(self._spool)
            image = blank.copy()
            for panel in panels:
                top_px, cell_px, lamps = places[panel.key]
                small = Image.fromarray(_cells(panel, cell_px))
                size = small.width * cell_px, small.height * cell_px
                picture = small.resize(size, Image.Resampling.NEAREST)
                image.paste(picture, (_MARGIN_PX, top_px), lamps.crop((0, 0, *size)))
            exact = image.getcolors(256) is not None
            method = Image.Quantize.MEDIANCUT if exact else Image.Quantize.MAXCOVERAGE
            yield image.quantize(256, method, dither=Image.Dither.NONE), ticks


def _cell_px(panel: Panel) -> int:
    longest = max(map(len, panel.rows))
    if len(panel.rows) == 1:
        return 18 if longest <= 1024 else 6  # it wraps
    return max(1, min(18, _MOST_WIDTH_PX // max(longest, len(panel.rows))))


def _cells(panel: Panel, cell_px: int) -> np.ndarray:
    rows = panel.rows
    if len(rows) == 1:
        per_row = _MOST_WIDTH_PX // cell_px // 12 * 12
        rows = [rows[0][at : at + per_row] for at in range(0, len(rows[0]), per_row)]
    cells = np.full((len(rows), max(map(len, rows)), 3), _BACKGROUND, np.uint8)
    for line, row in zip(cells, rows, strict=True):
        line[: len(row)] = row
    return cells if cell_px > 2 or panel.is_grid else cells.repeat(6, axis=0)


def _lamps(rows: int, columns: int, cell_px: int) -> Image.Image:
    """A mask with a disc in each cell, or a square where a disc would be too small."""
    offsets = np.arange(cell_px) - (cell_px - 1) / 2
    disc = np.hypot(*np.meshgrid(offsets, offsets)) <= (cell_px * 0.43 if cell_px > 5 else cell_px)
    return Image.fromarray(np.tile(disc, (rows, columns)))
