"""Why the solver found no timing, in words."""

if False:
    from ..chips import Chip
    from .solver import Problem

_PHASES = ("t0h_ns", "t0l_ns", "t1h_ns", "t1l_ns")


def explain(
    chip: "Chip",
    problem: "Problem",
    clock_hz: int,
    skew_ns: int,
    fps: object,
    frame_clocks: int,
    pixels: int,
) -> str:
    fastest = problem.search(False, 0)
    if fastest:
        gap_clocks = problem.frame_clocks(0, fastest[-2])
        pixel_clocks = fastest[0] * problem.bits // pixels
        return "fps=%s is out of reach: %d %s pixels allow %d.%02d frames/s; %d pixels would do" % (
            (fps, pixels, chip.name)
            + divmod(clock_hz * 100 // (gap_clocks + pixels * pixel_clocks), 100)
            + (max(0, (frame_clocks - gap_clocks) // pixel_clocks),)
        )

    problem.rank(problem.limits(0), 1, 0)
    if problem.unmet < 4:
        name = _PHASES[problem.unmet]
        reason = "no whole number of clock cycles in it is long enough for the PIO program"
    elif problem.unmet == 4:
        name, reason = "period_ns", "no high and low add up to it"
        if problem.lanes:
            reason += " that a 0 and a 1 can share, as lanes must"
    else:
        # Single clocks would do, but so many of them outgrow the PIO's memory.
        name = min(_PHASES, key=lambda name: getattr(chip, name)[1] - getattr(chip, name)[0])
        reason = "it is too narrow for such long phases"
    skew = " with skew_ns=%d" % skew_ns if skew_ns else ""
    window = "%s's %s %r" % (chip.name, name, getattr(chip, name))
    return "cannot meet %s at %d Hz%s: %s" % (window, clock_hz, skew, reason)
