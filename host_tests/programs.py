"""Whole programs whose RAM is tested: the examples and two users' projects."""

import re
import struct
import subprocess
import sys
from pathlib import Path

from leds import EXAMPLES

_PATHS = [*EXAMPLES.glob("*.py"), *Path(__file__).with_name("projects").glob("*.py")]
SOURCES = {path.stem: path.read_text() for path in sorted(_PATHS)}
SOURCES["animation"] = (EXAMPLES / "animation/main.py").read_text()
_SHOW_HEAD = struct.pack("<4sHBBHIIBBB", b"PSEQ", 32, 0, 2, 32, 900, 40, 50, 0, 0)
FILES = {
    "heart.ppm": (EXAMPLES / "animation/heart.ppm").read_bytes(),
    "show.fseq": _SHOW_HEAD.ljust(32, b"\0") + bytes([0, 0, 50]) * 300 * 40,
}
_ESTIMATE = """
import sys
from rzled_tools.sim import Board
with Board(sys.argv[2], version=eval(sys.argv[3]), keep_edges=False) as board:
    board.run(sys.argv[1], seconds=0.3)
    ram = board.ram()
print(ram.used_bytes, ram.free_bytes)
"""


def with_ten_times_the_pixels(source):
    source = re.sub(r"(Strip\(\d+, \d+|^N = \d+|max_ma ?= ?\d+)", r"\g<1>0", source, flags=re.M)
    return re.sub(r"(Matrix\(strip, \d+)(, \d+)", r"\1 * 5\2 * 2", source)


def write_project(folder, source):
    for name, content in (FILES | {"main.py": source.encode()}).items():
        (folder / name).write_bytes(content)
    return folder / "main.py"


def estimated_bytes(folder, source, board, version=(1, 28, 0)):
    """Used and free. In a process of its own, where no earlier test has loaded anything."""
    command = [sys.executable, "-c", _ESTIMATE, write_project(folder, source), board, repr(version)]
    return [int(word) for word in subprocess.check_output(command, text=True).split()[-2:]]
