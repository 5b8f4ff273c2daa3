"""A progress bar for a terminal; silent when the output is piped."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import BarColumn, DownloadColumn, Progress, TextColumn

from ..printable import printable


@contextmanager
def byte_progress(label: str, total_bytes: int | None) -> Iterator[Callable[[int], None]]:
    """Yields a function to call with the bytes done so far."""
    console = Console()
    if not console.is_terminal:
        yield lambda _done_bytes: None
        return
    columns = (
        TextColumn("{task.description}", markup=False),
        BarColumn(),
        DownloadColumn(binary_units=True),
    )
    with Progress(*columns, console=console, transient=True) as bar:
        task = bar.add_task(printable(label), total=total_bytes)
        yield lambda done_bytes: bar.update(task, completed=done_bytes)
