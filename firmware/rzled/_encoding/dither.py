"""Temporal dither: a channel rounds up in as many frames of 16 as its fraction asks for."""

try:
    from .level_kernels_thumb import dither as kernel
except (ImportError, SyntaxError):
    from .level_kernels import dither as kernel  # noqa: F401
