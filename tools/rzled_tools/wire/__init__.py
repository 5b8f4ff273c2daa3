"""What is on the data line: decoding, judging against a datasheet, the LED chain, and VCD files.

An edge is (time in ns, level after the edge), and the line starts low. Nothing here knows how
the driver chooses its timing.
"""

from .chain import Chain
from .faults import Violation
from .judge import Judge, judge
from .report import Frame, Report
from .table import pulse_table
from .vcd import VcdWriter

__all__ = ["Chain", "Frame", "Judge", "Report", "VcdWriter", "Violation", "judge", "pulse_table"]
