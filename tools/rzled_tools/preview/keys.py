"""Presses the board's buttons and turns its knobs from the keyboard."""

import os
import re
import sys
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

from ..sim import Board

PRESS_MS = 200  # a terminal does not tell when a key is let go; a held key repeats within this
_KNOB_STEP = 0.05
_TURNS = {"+": 1, "=": 1, "-": -1}
# The arrows, as terminals and as Windows send them.
_UP_OR_RIGHT = re.compile("\x1b[\\[O][AC]|[\0\xe0][HM]")
_DOWN_OR_LEFT = re.compile("\x1b[\\[O][BD]|[\0\xe0][PK]")
_OTHER_SPECIAL = re.compile("\x1b\\[[0-9;]*.|[\0\xe0].")

Keyboard = Callable[[], str]  # what has been typed since the last call


class Controls:
    """Leaves the keyboard alone until the script has shown that it has an input."""

    def __init__(
        self,
        board: Board,
        stack: ExitStack,
        keyboard: Callable[[], AbstractContextManager[Keyboard]],
    ) -> None:
        self._board, self._stack, self._open_keyboard = board, stack, keyboard
        self._typed: Keyboard | None = None
        self._buttons: list[int] = []  # in order of first use, so that each keeps its key
        self._knob = 0

    def poll(self) -> None:
        board = self._board
        self._buttons = list(dict.fromkeys([*self._buttons, *board.polled_pins, *board.irq_pins]))
        if not self._typed and (self._buttons or board.knobs):
            self._typed = self._stack.enter_context(self._open_keyboard())
        typed = _DOWN_OR_LEFT.sub("-", _UP_OR_RIGHT.sub("+", self._typed() if self._typed else ""))
        for key in _OTHER_SPECIAL.sub("", typed).replace(" ", "1"):
            if key in "123456789"[: len(self._buttons)]:
                board.press(self._buttons[int(key) - 1], PRESS_MS)
            elif key in _TURNS and board.knobs:
                pin, position = list(board.knobs.items())[self._knob]
                board.turn(pin, min(1, max(0, round(position + _TURNS[key] * _KNOB_STEP, 6))))
            elif key == "\t" and board.knobs:
                self._knob = (self._knob + 1) % len(board.knobs)

    @property
    def legend(self) -> list[str]:
        parts = [f"[{key}] GP{pin}" for key, pin in enumerate(self._buttons[:9], 1)]
        if knobs := list(self._board.knobs.items()):
            pin, position = knobs[self._knob]
            parts += [f"[-/+] GP{pin} at {position:.0%}"] + ["[Tab] next knob"] * (len(knobs) > 1)
        return parts


def has_keyboard() -> bool:
    try:
        # A job in the background would be stopped for touching the terminal.
        return os.isatty(0) and (sys.platform == "win32" or os.tcgetpgrp(0) == os.getpgrp())
    except OSError:
        return False


if sys.platform == "win32":

    @contextmanager
    def keyboard() -> Iterator[Keyboard]:
        import msvcrt

        def typed() -> str:
            keys = ""
            while msvcrt.kbhit():
                keys += msvcrt.getwch()
                if keys[-1] in "\0\xe0":  # kbhit() does not see the second half
                    keys += msvcrt.getwch()
            return keys

        yield typed

else:

    @contextmanager
    def keyboard() -> Iterator[Keyboard]:
        import select
        import termios
        import tty

        def typed() -> str:
            ready = has_keyboard() and select.select([0], [], [], 0)[0]
            return os.read(0, 1024).decode("ascii", "ignore") if ready else ""

        before = termios.tcgetattr(0)
        tty.setcbreak(0)  # Ctrl-C still works
        try:
            yield typed
        finally:
            termios.tcsetattr(0, termios.TCSAFLUSH, before)
