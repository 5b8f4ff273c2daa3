"""The simulator's estimate of a whole program's RAM."""

import subprocess
import sys

from rzled_dev.programs import FILES

_ESTIMATE = """
import sys
from rzled_tools.sim import Board
with Board(sys.argv[2], version=eval(sys.argv[3]), keep_edges=False) as board:
    board.run(sys.argv[1], seconds=2 if sys.argv[2].endswith("_w") else 0.3)  # joining takes 1.5 s
    ram = board.ram()
print(ram.used_bytes, ram.free_bytes)
"""


def write_project(folder, source):
    for name, content in (FILES | {"main.py": source.encode()}).items():
        (folder / name).write_bytes(content)
    return folder / "main.py"


def estimated_bytes(folder, source, board, version=(1, 28, 0)):
    """Used and free. In a process of its own, where no earlier test has loaded anything."""
    command = [sys.executable, "-c", _ESTIMATE, write_project(folder, source), board, repr(version)]
    return [int(word) for word in subprocess.check_output(command, text=True).split()[-2:]]
