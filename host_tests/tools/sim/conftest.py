import sys
import textwrap

import pytest


@pytest.fixture
def run(rzled_board, tmp_path, capsys):
    """Runs a main.py, with other files beside it, and returns what it printed."""

    def run(source, files=None, seconds=None):
        for name, text in {"main.py": source, **(files or {})}.items():
            path = tmp_path / "flash" / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(textwrap.dedent(text), encoding="utf-8")
        rzled_board.run(tmp_path / "flash" / "main.py", seconds)
        printed = capsys.readouterr()
        print(printed.err, end="", file=sys.stderr)
        return printed.out.strip()

    return run
