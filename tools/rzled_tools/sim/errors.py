"""What the simulator raises that a real board would not."""


class Unsupported(NotImplementedError):
    """The code used a feature of the board that the simulator lacks."""

    def __init__(self, feature: str) -> None:
        super().__init__(f"{feature} is not simulated")


class Hang(RuntimeError):
    """The code waits for something that can never happen."""


class Stop(SystemExit):
    """Ends a script whose time is up. Only SystemExit gets out of asyncio's tasks unchanged."""
