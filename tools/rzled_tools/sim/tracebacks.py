"""Tracebacks as a script's author wants them: without the simulator's own frames."""

import asyncio
import sys
from pathlib import Path
from traceback import TracebackException
from typing import TextIO

from ..printable import printable

_HIDDEN = (str(Path(__file__).parents[1]), str(Path(asyncio.__file__).parent), "<frozen ", "<PIO")


def print_error(error: BaseException, file: TextIO | None = None) -> None:
    report = TracebackException.from_exception(error)
    link: TracebackException | None = report
    while link:
        link.stack[:] = [frame for frame in link.stack if not frame.filename.startswith(_HIDDEN)]
        link = link.__cause__ or link.__context__
    (file or sys.stderr).write(printable("".join(report.format())))
