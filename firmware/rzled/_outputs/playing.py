"""Stepping effects and showing their frames at a steady rate."""

from .._checks import brief, check_effect, check_number, listed

if False:
    from collections.abc import Iterator
    from typing import Any

    Effect = Iterator[object]


def play(
    output: "Any", *effects: "Effect", fps: float = 60, seconds: "float | None" = None
) -> None:
    """Draw a frame of each effect and show `output`, `fps` times a second.

    It returns after `seconds`, or once all effects have ended. `output` may be a list of outputs.
    """
    from utime import sleep_ms

    outputs, running, pace = _outputs(output), _effects(effects), _Pace(fps, seconds)
    while pace.frames_left > 0 and _draw(running):
        for output in () if _all_rest(running) else outputs:
            output.show()
        if wait_ms := pace.wait_ms():
            sleep_ms(wait_ms)


async def play_async(
    output: "Any", *effects: "Effect", fps: float = 60, seconds: "float | None" = None
) -> None:
    """Like play(), but other tasks run while it waits, and at least once a frame."""
    import asyncio

    outputs, running, pace = _outputs(output), _effects(effects), _Pace(fps, seconds)
    while pace.frames_left > 0 and _draw(running):
        for output in () if _all_rest(running) else outputs:
            await output.show_async()
        await asyncio.sleep_ms(pace.wait_ms())


class _Pace:
    """Frames are due on a fixed grid of times, so that the errors of waiting never add up."""

    def __init__(self, fps: float, seconds: "float | None") -> None:
        from utime import ticks_add, ticks_diff, ticks_us

        period_us = 1_000_000 / check_number("fps", fps, 0.01, 10_000)
        self._whole_us, self._fraction = int(period_us), round(period_us % 1 * 256)
        self._counts = seconds is not None
        self.frames_left = 1
        if seconds is not None:
            self.frames_left = round(check_number("seconds", seconds, 0, 1e9) * fps + 0.499)
        self._ticks_us, self._ticks_add, self._ticks_diff = ticks_us, ticks_add, ticks_diff
        self._due_us: Any = None
        self._carry = 0  # in 256ths of a us, like the fraction

    def wait_ms(self) -> int:
        """Call after each frame: how long until the next. If that is overdue, the latest due."""
        now_us, whole_us = self._ticks_us(), self._whole_us
        # The grid starts after the first frame, in which effects set themselves up.
        late_us = 0 if self._due_us is None else self._ticks_diff(now_us, self._due_us)
        if late_us < -whole_us - 2000:  # a stall so long that the ticks have wrapped
            late_us = 0
        frames = late_us // whole_us if late_us > whole_us else 1
        if self._counts:
            self.frames_left -= frames
        carry = self._carry + frames * self._fraction
        self._carry = carry & 255
        wait_us = frames * whole_us + (carry >> 8) - late_us
        self._due_us = self._ticks_add(now_us, wait_us)
        # To the nearest ms: the board would spend a shorter wait spinning, not asleep.
        return (wait_us + 500) // 1000 if wait_us > 0 else 0


def _draw(running: "list[Effect]") -> bool:
    """Step each effect and drop those that have ended. Returns whether any is left."""
    at = 0
    while at < len(running):
        try:
            next(running[at])
            at += 1
        except StopIteration:
            del running[at]
    return at > 0


def _all_rest(running: "list[Effect]") -> bool:
    """A Light that is off or still says so, and its frame is not sent."""
    for effect in running:  # noqa: SIM110  # all() would allocate
        if not getattr(effect, "is_resting", False):
            return False
    return True


def _outputs(output: "Any") -> "Any":
    outputs = listed(output)
    for output in outputs:
        if not hasattr(output, "show"):
            raise TypeError("output must be the Strip or Lanes to show, not " + brief(output))
    return outputs


def _effects(effects: "tuple[Effect, ...]") -> "list[Effect]":
    if not effects:
        raise TypeError("an effect must be given, such as effects.fire(strip)")
    return [check_effect("an effect", effect) for effect in effects]
