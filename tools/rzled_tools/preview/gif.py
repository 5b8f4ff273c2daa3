"""Records the LEDs as an animated GIF."""

import pickle
import tempfile
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import GifImagePlugin, Image, ImageDraw, ImageFont

from ..wire.pulses import Floats
from .panels import Panel

_TICK_NS = 20_000_000  # viewers play nothing faster than 50 frames a second
_MOST_TICKS = 30_000  # a GIF frame's delay has 16 bits
_LAST_TICKS = 50  # how long a picture stays if the run ends with it
_MOST_WIDTH_PX, _MARGIN_PX, _TITLE_PX = 1100, 12, 20
_PITCH_PX = 18
_SPOT_SPACING = 1.5  # in lamps: LEDs of neighbouring rings are closer than those of one ring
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
        # A shape that takes another's place gets a place of its own.
        panels = [
            panel
            if panel.spots is None
            else panel._replace(key=(*panel.key, hash(panel.spots.tobytes())))
            for panel in self._panels()
        ]
        for panel in panels:
            known = self._largest.setdefault(panel.key, panel)
            self._largest[panel.key] = max(known, panel, key=lambda p: sum(map(len, p.rows)))
        pickle.dump((panels, ticks), self._spool)
        self._count += 1

    def _images(self) -> Iterator[tuple[Image.Image, int]]:
        places, y_px, width_px = {}, _MARGIN_PX, 220
        for key, panel in sorted(self._largest.items()):
            painter = _GridPainter(panel) if panel.spots is None else _SpotPainter(panel.spots)
            places[key] = y_px + _TITLE_PX, painter
            y_px += _TITLE_PX + painter.size_px[1] + _MARGIN_PX
            width_px = max(width_px, painter.size_px[0])
        blank = Image.new("RGB", (width_px + 2 * _MARGIN_PX, y_px), _BACKGROUND)
        for key, panel in self._largest.items():
            corner = _MARGIN_PX, places[key][0] - _TITLE_PX
            ImageDraw.Draw(blank).text(corner, panel.title, _TEXT, ImageFont.load_default(13))

        self._spool.seek(0)
        for _ in range(self._count):
            panels, ticks = pickle.load(self._spool)
            image = blank.copy()
            for panel in panels:
                top_px, painter = places[panel.key]
                painter.paint(image, top_px, panel)
            exact = image.getcolors(256) is not None
            method = Image.Quantize.MEDIANCUT if exact else Image.Quantize.MAXCOVERAGE
            yield image.quantize(256, method, dither=Image.Dither.NONE), ticks


class _GridPainter:
    def __init__(self, largest: Panel) -> None:
        self._cell_px = _cell_px(largest)
        rows, columns, _ = _cells(largest, self._cell_px).shape
        self._lamps = _lamps(rows, columns, self._cell_px)
        self.size_px = self._lamps.size

    def paint(self, image: Image.Image, top_px: int, panel: Panel) -> None:
        small = Image.fromarray(_cells(panel, self._cell_px))
        size = small.width * self._cell_px, small.height * self._cell_px
        picture = small.resize(size, Image.Resampling.NEAREST)
        image.paste(picture, (_MARGIN_PX, top_px), self._lamps.crop((0, 0, *size)))


class _SpotPainter:
    def __init__(self, spots: Floats) -> None:
        pitch_px = min(_SPOT_SPACING * _PITCH_PX, _MOST_WIDTH_PX / (spots.max() + 1))
        self._lamp = _lamps(1, 1, max(2, round(pitch_px / _SPOT_SPACING)))
        self._corners = np.rint(spots * pitch_px).astype(np.int64)
        self.size_px = tuple((self._corners.max(axis=0) + self._lamp.width).tolist())

    def paint(self, image: Image.Image, top_px: int, panel: Panel) -> None:
        for (x_px, y_px), colour in zip(
            self._corners.tolist(), panel.rows[0].tolist(), strict=True
        ):
            image.paste(tuple(colour), (_MARGIN_PX + x_px, top_px + y_px), self._lamp)


def _cell_px(panel: Panel) -> int:
    longest = max(map(len, panel.rows))
    if len(panel.rows) == 1:
        return _PITCH_PX if longest <= 1024 else 6  # it wraps
    return max(1, min(_PITCH_PX, _MOST_WIDTH_PX // max(longest, len(panel.rows))))


def _cells(panel: Panel, cell_px: int) -> np.ndarray:
    rows = panel.rows
    if len(rows) == 1:
        per_row = _MOST_WIDTH_PX // cell_px // 12 * 12
        rows = [rows[0][at : at + per_row] for at in range(0, len(rows[0]), per_row)]
    cells = np.full((len(rows), max(map(len, rows)), 3), _BACKGROUND, np.uint8)
    for line, row in zip(cells, rows, strict=True):
        line[: len(row)] = row
    cells[~cells.any(axis=2)] = _BACKGROUND  # holes
    return cells if cell_px > 2 or panel.is_grid else cells.repeat(6, axis=0)


def _lamps(rows: int, columns: int, cell_px: int) -> Image.Image:
    """A mask with a disc in each cell, or a square where a disc would be too small."""
    offsets = np.arange(cell_px) - (cell_px - 1) / 2
    disc = np.hypot(*np.meshgrid(offsets, offsets)) <= (cell_px * 0.43 if cell_px > 5 else cell_px)
    return Image.fromarray(np.tile(disc, (rows, columns)))
