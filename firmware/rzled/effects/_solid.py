from .._drawing.targets import gamma_of
from .._drawing.white import kelvin

if False:
    from collections.abc import Iterator

    from .._drawing.pixels import Colour
    from .._drawing.targets import Target


def solid(pixels: "Target", colour: "Colour | None" = None) -> "Iterator[None]":
    """One colour; a warm white by default."""
    gamma = gamma_of(pixels)
    if colour is None:
        colour = kelvin(2700, gamma)
    while True:
        pixels.fill(colour)
        yield
