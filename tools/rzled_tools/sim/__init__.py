"""A simulated Pico on virtual time: PIO, DMA and GPIO under MicroPython's own modules."""

from .board import Board
from .errors import Hang, Unsupported

__all__ = ["Board", "Hang", "Unsupported"]
