"""MicroPython's `rp2`."""

from ..runtime import call
from ._dma import DMA
from ._pio import PIO, StateMachine
from ._pio_asm import PIOASMEmit, PIOASMError, asm_pio, asm_pio_encode
from ._support import absent
from .micropython import const
from .network import country

__all__ = [
    "DMA",
    "PIO",
    "PIOASMEmit",
    "PIOASMError",
    "StateMachine",
    "asm_pio",
    "asm_pio_encode",
    "bootsel_button",
    "const",
    "country",
]
__getattr__ = absent("rp2", "DMATimer Flash")


def bootsel_button() -> int:
    """Nobody presses it."""
    call()
    return 0
