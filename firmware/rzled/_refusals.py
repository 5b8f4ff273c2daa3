"""Why the solver found no timing, in words."""

from ._tables import WINDOWS

if False:
    from ._solver import Problem
    from .chips import Chip


def explain(
    chip: "Chip", problem: "Problem", fps: object, frame_clocks: "int | None", channels: int
) -> str:
    fastest = problem.best(False, None)
    if fastest is None or frame_clocks is None:
        return _unmet_window(chip, problem)
    gap_clocks = problem.gap_clocks(fastest.divider)
    pixels = problem.bits // (channels * 8)
    pixel_clocks = (fastest._frame_clocks - gap_clocks) // pixels
    centi_fps = problem.clock_hz * 100 // fastest._frame_clocks
    return "fps=%s is out of reach: %d %s pixels allow %d.%02d frames/s; %d pixels would do" % (
        fps,
        pixels,
        chip.name,
        centi_fps // 100,
        centi_fps % 100,
        max(0, (frame_clocks - gap_clocks) // pixel_clocks),
    )


def _unmet_window(chip: "Chip", problem: "Problem") -> str:
    found = problem.fit(problem.limits(0), 1)
    if not isinstance(found, int):
        # Single clocks would do, but so many of them outgrow the PIO's memory.
        narrowest = min(
            WINDOWS[:4], key=lambda name: getattr(chip, name)[1] - getattr(chip, name)[0]
        )
        name, reason = narrowest, "it is too narrow for such long phases"
    elif found < 4:
        name = WINDOWS[found]
        least = problem.min_low_cycles if found & 1 else 2
        reason = "it holds no whole number of clock cycles from %d up" % least
    else:
        name, reason = "period_ns", "no high and low add up to it"
        if problem.lanes:
            reason += " that a 0 and a 1 can share, as lanes must"
    skew = " with skew_ns=%d" % problem.skew_ns if problem.skew_ns else ""
    return "cannot meet %s's %s %r at %d Hz%s: %s" % (
        chip.name,
        name,
        getattr(chip, name),
        problem.clock_hz,
        skew,
        reason,
    )
