"""`python -m rzled_dev.gallery docs/images` draws the manual's pictures of effects."""

import inspect
import sys
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
from numpy.typing import NDArray
from PIL import Image, ImageDraw
from rzled import Matrix, chips, effects
from rzled_tools.sim import Board
from rzled_tools.wire import judge

from .manual import samples_in

NAMES = (
    *("rainbow", "breathe", "chase", "wipe", "comet"),
    *("twinkle", "fire", "waves", "ocean", "plasma"),
)
_TILE_PX = 128
_GAP_PX = 16
_ACROSS = 5
_BACKGROUND = (24, 24, 24)
_STRIP_N = 64
_MATRIX_FRAMES, _MATRIX_FRAME_MS = 50, 80

Frames = NDArray[np.uint8]


def main() -> None:
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    folder = Path(sys.argv[1])
    with Board() as board:
        strips = [_film(board, name, effects.offscreen(_STRIP_N), _TILE_PX, 40) for name in NAMES]
        matrix = Matrix(effects.offscreen(256), 16, 16)
        matrices = [_film(board, name, matrix, _MATRIX_FRAMES, _MATRIX_FRAME_MS) for name in NAMES]
    _sheet(strips).save(folder / "effects_strip.png", optimize=True)
    first, *rest = (
        _sheet([film[frame].reshape(16, 16, 3) for film in matrices])
        for frame in range(_MATRIX_FRAMES)
    )
    first.save(
        folder / "effects_matrix.png",  # animated
        save_all=True,
        append_images=rest,
        duration=_MATRIX_FRAME_MS,
        loop=0,
    )
    for step, sample in enumerate(samples_in(folder.parent / "writing-effects.md"), 1):
        _four_seconds_of(sample.code).save(folder / f"effect_step_{step}.png", optimize=True)


def _four_seconds_of(code: str) -> Image.Image:
    """Of a script with WS2812Bs on GP2, from its pin: a row for each frame."""
    with TemporaryDirectory() as folder, Board() as board:
        (script := Path(folder, "main.py")).write_text(code)
        board.run(script, seconds=4)
        whole = judge(board.edges(2), chips.WS2812B).frames[:-1]
    sent = np.array([list(frame) for frame in whole]).reshape(len(whole), -1, 3)[..., [1, 0, 2]]
    picture = Image.fromarray(_on_screen(sent * (255 / sent.max())))  # whatever max_ma has left
    return picture.resize((8 * picture.width, picture.height), Image.Resampling.NEAREST)


def _film(board: Board, name: str, pixels: Any, count: int, frame_ms: int) -> Frames:
    """Frames by time, pixel and channel, as a screen shows their light."""
    function = getattr(effects, name)
    seed = {"seed": 1} if "seed" in inspect.signature(function).parameters else {}
    effect, buf = function(pixels, **seed), getattr(pixels, "pixels", pixels).buf
    frames = []
    for _ in range(count):
        next(effect)
        frames.append(np.array(buf).reshape(-1, 3))
        board.advance(ms=frame_ms)
    return _on_screen(np.array(frames))


def _on_screen(light: NDArray[Any]) -> Frames:
    return np.asarray(np.round(255 * (light / 255) ** (1 / 2.2)), np.uint8)


def _sheet(tiles: list[Frames]) -> Image.Image:
    pitch_px = _TILE_PX + _GAP_PX
    size = _ACROSS * pitch_px + _GAP_PX, len(tiles) // _ACROSS * (pitch_px + 8) + _GAP_PX
    sheet = Image.new("RGB", size, _BACKGROUND)
    for index, (name, tile) in enumerate(zip(NAMES, tiles, strict=True)):
        row, column = divmod(index, _ACROSS)
        left, top = _GAP_PX + column * pitch_px, 8 + _GAP_PX + row * (pitch_px + 8)
        picture = Image.fromarray(tile).resize((_TILE_PX, _TILE_PX), Image.Resampling.NEAREST)
        sheet.paste(picture, (left, top))
        ImageDraw.Draw(sheet).text((left, top - 16), name, font_size=12)
    return sheet


if __name__ == "__main__":
    main()
