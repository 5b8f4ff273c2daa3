"""The live view: coloured blocks, at the speed of the wall clock."""

import time
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from itertools import zip_longest

import numpy as np
from rich.color import Color
from rich.console import Console
from rich.live import Live
from rich.segment import Segment, Segments
from rich.style import Style

from .output import Pixels
from .panels import Panel
from .session import Session

_REDRAW_S = 1 / 30
_MOST_LAG_S = 0.1  # a slow stretch is not made up for by a fast one


@contextmanager
def live_view(session: Session, console: Console) -> Iterator[None]:
    """What the script prints appears above the view."""
    start_s, next_draw_s = time.monotonic(), 0.0

    def draw() -> None:
        frames = max((output.frames for output in session.outputs), default=0)
        status = f"{session.now_ns / 1e9:.1f} s, frame {frames}"
        live.update(_picture(session.panels(), status, *console.size), refresh=True)

    def keep_pace() -> None:
        nonlocal start_s, next_draw_s
        now_s = time.monotonic()
        if now_s >= next_draw_s:
            draw()
            # However large the picture, most of the time is left to the simulation.
            next_draw_s = now_s + max(_REDRAW_S, 4 * (time.monotonic() - now_s))
        ahead_s = start_s + session.now_ns / 1e9 - time.monotonic()
        start_s -= min(0, ahead_s + _MOST_LAG_S)
        time.sleep(max(0, ahead_s))

    with Live(console=console, auto_refresh=False) as live:
        session.on_look = keep_pace
        yield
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


def _height(panel: Panel, shrink: int, width: int) -> int:
    step, wide = _shape(panel, shrink, width)
    if len(panel.rows) == 1:
        return 1 + -(-len(panel.rows[0]) // (step * width))
    rows = -(-len(panel.rows) // step) if panel.is_grid else len(panel.rows)
    return 1 + (rows if wide or (shrink < 0 and not panel.is_grid) else -(-rows // 2))


def _lines(panel: Panel, shrink: int, width: int) -> Iterator[list[Segment]]:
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
    for row in rows:
        yield [Segment("● " if wide else "●", _style(colour, 0)) for colour in row]


def _packed(row: Pixels) -> list[int]:
    return list((row @ np.array([1 << 16, 1 << 8, 1])).tolist())


@lru_cache(maxsize=8192)
def _style(front: int | None, back: int | None) -> Style:
    """On black, so that white LEDs show in a light terminal too."""
    return Style.from_color(_colour(front or 0), _colour(back or 0))


def _colour(packed: int) -> Color:
    return Color.from_rgb(*packed.to_bytes(3))
