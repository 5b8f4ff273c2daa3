"""A board script as MicroPython runs it: its language, its time, its flash and its imports."""

from .program import Program

__all__ = ["Program"]
