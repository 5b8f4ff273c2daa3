"""The comment in rzled's own VCD files: that the times are exact, and what hung on each pin."""

import json
from typing import NamedTuple

from rzled import Chip

from .wiring import Wiring

_MARK = "rzled simulation, format 1:"
_CHIP_FIELDS = ("t0h_ns", "t0l_ns", "t1h_ns", "t1l_ns", "period_ns", "reset_ns")
_WIRING_FIELDS = ("invert", "skew_ns", "most_pixels")


class Hookup(NamedTuple):
    """It holds until the channel's next one."""

    channel: str
    from_ns: int
    wiring: Wiring


def as_comment(hookups: list[Hookup]) -> str:
    records = [
        {
            "channel": channel,
            "from_ns": from_ns,
            "chip": {key: getattr(wiring.leds, key) for key in ("name", "order", *_CHIP_FIELDS)},
            "wiring": {key: int(getattr(wiring, key)) for key in _WIRING_FIELDS},
        }
        for channel, from_ns, wiring in hookups
    ]
    lines = ",\n".join(json.dumps(record, separators=(",", ":")) for record in records)
    return f"{_MARK}\n[{lines}]".replace("$", r"\u0024")  # "$end" would end the comment


def from_comment(comment: str) -> list[Hookup] | None:
    """None for any other comment. Raises ValueError if it is damaged."""
    if not comment.startswith(_MARK):
        return None
    hookups = []
    wirings: dict[str, Wiring] = {}  # chips compare by identity, so equal records share one
    try:
        for record in json.loads(comment.removeprefix(_MARK)):
            chip = Chip(**record["chip"])
            invert, skew_ns, most_pixels = (int(record["wiring"][key]) for key in _WIRING_FIELDS)
            wiring = Wiring(chip, chip.order, bool(invert), skew_ns, None, most_pixels)
            wiring = wirings.setdefault(repr((record["chip"], record["wiring"])), wiring)
            hookups.append(Hookup(str(record["channel"]), int(record["from_ns"]), wiring))
    except (KeyError, TypeError, OverflowError, RecursionError) as error:
        raise ValueError(repr(error)) from error
    return hookups
