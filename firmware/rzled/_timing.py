"""What the solver found. Apart from it, so that the solver need not stay in RAM."""


class Timing:
    """The pulses as the LEDs see them, and the PIO cycles that make them on the pin."""

    if False:
        t0h_ns: int
        t0l_ns: int
        t1h_ns: int
        t1l_ns: int
        reset_ns: int
        margin_ns: int  # the least distance to a limit of the four phases or the period
        fps: float  # what the wire allows, whatever the pixels hold
        divider: int
        cycles: tuple[int, int, int, int]  # T0H, T0L, T1H, T1L
        reset_cycles: int

    def __repr__(self) -> str:
        return "<Timing 0: %d+%d ns, 1: %d+%d ns, reset %d us, margin %d ns, %.1f frames/s>" % (
            self.t0h_ns,
            self.t0l_ns,
            self.t1h_ns,
            self.t1l_ns,
            self.reset_ns // 1000,
            self.margin_ns,
            self.fps,
        )
