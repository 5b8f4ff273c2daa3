"""A spare state machine times the levels on a pin."""

from .._turns import exclusively
from .._viper import array, const
from .claiming import claim, dma_ctrl, new_program, register, run
from .port import release

if False:
    from collections.abc import Callable
    from typing import Any

    from .port import Port

RESOLUTION_CLOCKS = const(2)  # a loop of the program

_AUTOPUSH_JOINED = const(1 << 16 | 1 << 31)  # bits of SHIFTCTRL
_RXF = const(0x20)

# Pushes, for each level in turn, the inverse of the loops that it lasted.
_STOPWATCH = (
    0xA02B,  # 0: mov x, ~null
    0x00C3,  # 1: jmp pin, 3      while low
    0x0041,  # 2: jmp x--, 1
    0x4020,  # 3: in x, 32
    0xA02B,  # 4: mov x, ~null
    0x0046,  # 5: jmp x--, 6      while high
    0x00C5,  # 6: jmp pin, 5
    0x4020,  # 7: in x, 32
)
_UNCOUNTED_CLOCKS = (3, 2)  # of a low and of a high, between one level's last look and the loop


def time_levels(
    pin: int, idle_high: bool, count: int, send: "Callable[[Any], None]", stream: bytearray
) -> "list[int] | None":
    """In clocks, `count` levels from the first pulse of send(stream) on; None if too few come."""
    # Before the first pulse comes the idle level, and before a high idle level an empty low.
    skipped = 2 if idle_high else 1
    loops: Any = array("i", range(skipped + count))
    try:
        port = exclusively(_listen, pin, loops)
        send(stream)
        if port.words_left():
            return None
    finally:
        release(loops)
    return [2 * ~loops[at] + _UNCOUNTED_CLOCKS[at & 1] for at in range(skipped, len(loops))]


def _listen(pin: int, loops: "Any") -> "Port":
    port = claim(loops, new_program(_STOPWATCH, 7, _AUTOPUSH_JOINED), None)
    run(port, 1, range(0), pin)
    ctrl = dma_ctrl(port, 4, inc_read=0)
    rxf = register(port.id, _RXF)
    port.dma.config(read=rxf, write=loops, count=len(loops), ctrl=ctrl, trigger=True)
    return port
