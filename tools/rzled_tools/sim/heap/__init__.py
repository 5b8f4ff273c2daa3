"""An estimate of the heap that a program would take on the board. See docs/architecture.md."""

from .estimate import Estimate as Estimate
from .heap import Heap as Heap
