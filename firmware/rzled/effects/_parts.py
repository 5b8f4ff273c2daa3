"""What the built-in effects are made of. Users' effects get the same from rzled.effects."""

from .._drawing.axis import Axis
from .._drawing.beat import TURN, Beat
from .._drawing.field import Field
from .._drawing.palettes import RAMP, SINE, Palette, curve
