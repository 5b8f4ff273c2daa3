"""Datasheet timing tables: the `Chip` type, and the catalogue as `chips.NAME`."""

import sys

from ._checks import check_int, check_number, check_order

if False:
    from typing import Any


class Chip:
    """One chip's table. Each window is (min, max) in ns, limits included.

    A max of None is a cell that the sheet leaves empty. A phase then ends at `low_max_ns`,
    the longest pause that the chip does not take for a reset; the default suits the oldest
    WS2812B. A reset is a low longer than `reset_ns`. `delay_ns` is from DIN to DOUT.
    Currents left as None are assumed high, and `current_assumed` says so.
    """

    def __init__(
        self,
        name: str,
        *,
        t0h_ns: "tuple[int, int | None]",
        t0l_ns: "tuple[int, int | None]",
        t1h_ns: "tuple[int, int | None]",
        t1l_ns: "tuple[int, int | None]",
        reset_ns: int,
        period_ns: "tuple[int, int | None]" = (0, None),
        low_max_ns: int = 8000,
        order: str = "GRB",
        channel_ma: "float | None" = None,
        idle_ma: "float | None" = None,
        delay_ns: int = 500,
        backup_line: bool = False,
        source: str = "",
    ) -> None:
        self.name = name
        check_int("low_max_ns", low_max_ns, 1, 1_000_000)
        self.t0h_ns = _window("t0h_ns", t0h_ns, low_max_ns)
        self.t0l_ns = _window("t0l_ns", t0l_ns, low_max_ns)
        self.t1h_ns = _window("t1h_ns", t1h_ns, low_max_ns)
        self.t1l_ns = _window("t1l_ns", t1l_ns, low_max_ns)
        self.period_ns: tuple[int, int | None] = _window("period_ns", period_ns, None)
        self.reset_ns = check_int("reset_ns", reset_ns, 1, 100_000_000)
        self.order = check_order(order)
        self.current_assumed = channel_ma is None
        self.channel_ma = 20 if channel_ma is None else check_number("channel_ma", channel_ma, 1000)
        self.idle_ma = 1.2 if idle_ma is None else check_number("idle_ma", idle_ma, 1000)
        self.delay_ns = check_int("delay_ns", delay_ns, 0, 10_000)
        self.backup_line = backup_line
        self.source = source
        if self.t0h_ns[1] > self.t1h_ns[0]:
            raise ValueError("t0h_ns %r must end before t1h_ns %r starts" % (t0h_ns, t1h_ns))

    def replace(self, **changes: "Any") -> "Chip":
        """A copy with some fields changed, such as a current that you have measured."""
        from ._tables import replace

        return replace(self, changes)

    @staticmethod
    def common(*chips: "Chip | str") -> "Chip":
        """The table that suits every one of `chips`, for a chain that mixes them."""
        from ._tables import intersect

        return intersect([get(chip) for chip in chips])

    def __repr__(self) -> str:
        from ._tables import describe

        return describe(self)


def get(chip: "Chip | str") -> Chip:
    """The catalogue's chip of this name, in any letter case, with `-`, `_` or spaces."""
    if isinstance(chip, Chip):
        return chip
    if not isinstance(chip, str):
        raise TypeError("chip must be a Chip or a name, not %r" % (chip,))
    if chip not in _in_use:
        found = _load_catalogue().load(chip)
        _in_use[chip] = _in_use.setdefault(found.name, found)
    return _in_use[chip]


def names() -> "list[str]":
    """Every name in the catalogue."""
    return _load_catalogue().names()


def __getattr__(name: str) -> Chip:
    if not "A" <= name[0] <= "Z":
        raise AttributeError(name)
    try:
        return get(name)
    except ValueError as error:
        raise AttributeError(str(error))


_in_use: "dict[str, Chip]" = {}


def _load_catalogue() -> "Any":
    # Forgotten again at once, so that the chips not in use cost no RAM.
    package = __import__("rzled._catalogue")
    delattr(package, "_catalogue")
    return sys.modules.pop("rzled._catalogue")


def _window(name: str, window: "Any", open_max_ns: "int | None") -> "Any":
    if not isinstance(window, (tuple, list)) or len(window) != 2:
        raise TypeError("%s must be (min, max), not %r" % (name, window))
    low = check_int(name + " min", window[0], 0, 1_000_000)
    high = open_max_ns if window[1] is None else window[1]
    return low, high if high is None else check_int(name + " max", high, low, 1_000_000)
