"""The live view: coloured blocks, at the speed of the wall clock."""

import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from functools import lru_cache
from itertools import zip_longest

import numpy as np
from numpy.typing import NDArray
from rich.color import Color
from rich.console import Console
from rich.live import Live
from rich.segment import Segment, Segments
from rich.style import Style

from ..wire.pulses import Floats
from .keys import Controls, has_keyboard, keyboard
from .output import Pixels
from .panels import Panel
from .session import Session

_REDRAW_S = 1 / 30
_NOTICED_S = 0.5  # less lost time is not called a lag: loading the driver takes some
_MOST_LAG_S = 0.1  # a slow stretch is not made up for by a fast one


class Pace:
    """Holds the board back to the wall clock, and knows how far it falls behind."""

    def __init__(self) -> None:
        self._start_s = time.monotonic()
        self._lost_s = self._board_s = 0.0
        self._marks = deque([(0.0, 0.0)] * 2, maxlen=2)  # board and lost time, a second apart

    def keep(self, board_s: float) -> None:
        ahead_s = self._start_s + self._lost_s + board_s - time.monotonic()
        self._board_s = board_s
        self._lost_s -= min(0, ahead_s + _MOST_LAG_S)
        if board_s + self._lost_s >= sum(self._marks[-1]) + 1:
            self._marks.append((board_s, self._lost_s))
        time.sleep(max(0, ahead_s))

    def lagging_speed(self, lately: bool = False) -> float | None:
        """The share of real speed, if it is low enough to notice."""
        since = self._marks[0] if lately else (0, 0)
        board_s, lost_s = self._board_s - since[0], self._lost_s - since[1]
        return board_s / (board_s + lost_s) if lost_s > max(_NOTICED_S, board_s / 9) else None


@contextmanager
def live_view(session: Session, console: Console) -> Iterator[Pace]:
    """What the script prints appears above the view."""
    pace, next_draw_s = Pace(), 0.0

    def draw(*more: str) -> None:
        frames = max((output.frames for output in session.outputs), default=0)
        status = "  ".join([f"{session.now_ns / 1e9:.1f} s, frame {frames}", *more])
        live.update(_picture(session.panels(), status, *console.size), refresh=True)

    def look() -> None:
        nonlocal next_draw_s
        if session.has_keys:
            controls.poll()
        now_s = time.monotonic()
        if now_s >= next_draw_s:
            speed = pace.lagging_speed(lately=True)
            draw(*([f"lagging: {speed:.0%} of real speed"] if speed else []), *legend())
            # However large the picture, most of the time is left to the simulation.
            next_draw_s = now_s + max(_REDRAW_S, 4 * (time.monotonic() - now_s))
        pace.keep(session.now_ns / 1e9)

    def legend() -> list[str]:
        return controls.legend if session.has_keys else []

    with Live(console=console, auto_refresh=False) as live, ExitStack() as stack:
        controls = Controls(session.board, stack, keyboard)
        session.on_look, session.has_keys = look, has_keyboard()
        yield pace
        draw()


def _picture(panels: list[Panel], status: str, width: int, height: int) -> Segments:
    """As large as fits: wide cells, then narrow ones, then one for several pixels."""
    room = max(1, height - 2)
    longest = max((len(row) for panel in panels for row in panel.rows), default=1)
    for shrink in range(-1, longest + 1):
        if sum(_height(panel, shrink, width) for panel in panels) <= room:
            break
    else:  # some must be cut off anyway
        shrink = -(-longest // width)
    lines = [line for panel in panels for line in _lines(panel, shrink, width)][:room]
    lines.append([Segment(status[:width], Style(dim=True))])
    return Segments(segment for line in lines for segment in (*line, Segment.line()))


def _shape(panel: Panel, shrink: int, width: int) -> tuple[int, bool]:
    """How many pixels share a cell, and whether cells are two columns wide."""
    longest = max(map(len, panel.rows))
    wide = shrink < 0 and 2 * longest <= width
    may_wrap = len(panel.rows) == 1
    return max(1, shrink, 1 if may_wrap else -(-longest // width)), wide


def _spot_cells(spots: Floats, shrink: int, width: int) -> NDArray[np.int64]:
    """The column and line of each LED of a free shape. A character is twice as high as wide."""
    lines_a_pitch = 1.5 if shrink < 0 else 1 / (1 + shrink / 4)
    scale = min(lines_a_pitch, (width - 2) / max(2 * spots[:, 0].max(), 1))
    # Rounded from the middle, so that a ring stays symmetrical.
    cells = np.rint((spots - spots.max(axis=0) / 2) * (2 * scale, scale)).astype(np.int64)
    return np.asarray(cells - cells.min(axis=0))


def _height(panel: Panel, shrink: int, width: int) -> int:
    if panel.spots is not None:
        return 2 + int(_spot_cells(panel.spots, shrink, width)[:, 1].max())
    step, wide = _shape(panel, shrink, width)
    if len(panel.rows) == 1:
        return 1 + -(-len(panel.rows[0]) // (step * width))
    rows = -(-len(panel.rows) // step) if panel.is_grid else len(panel.rows)
    return 1 + (rows if wide or (shrink < 0 and not panel.is_grid) else -(-rows // 2))


def _lines(panel: Panel, shrink: int, width: int) -> Iterator[list[Segment]]:
    if panel.spots is not None:
        yield [Segment(panel.title[:width], Style(bold=True))]
        columns, lines = _spot_cells(panel.spots, shrink, width).T
        cells = np.zeros((lines.max() + 1, columns.max() + 1), np.int64)
        cells[lines, columns] = _packed(panel.rows[0])
        yield from (_lamps(row, wide=False) for row in cells.tolist())
        return
    step, wide = _shape(panel, shrink, width)
    note = f"  (1 pixel in {step} shown)" if step > 1 else ""
    yield [Segment((panel.title + note)[:width], Style(bold=True))]
    rows = [_packed(row[::step]) for row in panel.rows[:: step if panel.is_grid else 1]]
    if len(rows) == 1:
        rows = [rows[0][at : at + width] for at in range(0, len(rows[0]), width)]
    elif not wide and (panel.is_grid or shrink >= 0):  # two rows to a line
        for top, bottom in zip(rows[::2], [*rows[1::2], []], strict=False):
            yield [Segment("▀", _style(*pair)) for pair in zip_longest(top, bottom)]
        return
    yield from (_lamps(row, wide) for row in rows)


def _lamps(colours: list[int], wide: bool) -> list[Segment]:
    return [Segment(("●" if lit else " ") + " " * wide, _style(lit, 0)) for lit in colours]


def _packed(row: Pixels) -> list[int]:
    return list((row @ np.array([1 << 16, 1 << 8, 1])).tolist())


@lru_cache(maxsize=8192)
def _style(front: int | None, back: int | None) -> Style:
    """On black, so that white LEDs show in a light terminal too."""
    return Style.from_color(_colour(front or 0), _colour(back or 0))


def _colour(packed: int) -> Color:
    return Color.from_rgb(*packed.to_bytes(3))
