# What the effects' annotations name.
from collections.abc import Callable as Callable
from collections.abc import Iterator as Iterator
from collections.abc import Sequence as Sequence
from typing import Any as Any

from .._fields.palettes import Stops as Stops
from .._pixels.matrix import Matrix as Matrix
from .._pixels.pixels import Colour as Colour
from .._pixels.pixels import Target as Target
