"""The `rzled_board` fixture. pytest loads this for every project, so it imports nothing heavy."""

from __future__ import annotations

from collections.abc import Generator, Iterator
from typing import TYPE_CHECKING

import pytest

if TYPE_CHECKING:
    import pluggy

    from .sim import Board

_OPEN = pytest.StashKey["tuple[Board, pytest.TempPathFactory]"]()


def pytest_configure(config: pytest.Config) -> None:
    config.addinivalue_line(
        "markers", "rzled_board(model, clock_hz, version): which board the fixture simulates"
    )


@pytest.fixture
def rzled_board(
    request: pytest.FixtureRequest, tmp_path_factory: pytest.TempPathFactory
) -> Iterator[Board]:
    """A simulated Pico. Choose another with `@pytest.mark.rzled_board("pico2", ...)`."""
    from .sim import Board

    mark = request.node.get_closest_marker("rzled_board")
    with Board(*mark.args, **mark.kwargs) if mark else Board() as board:
        request.node.stash[_OPEN] = board, tmp_path_factory
        yield board
        del request.node.stash[_OPEN]


@pytest.hookimpl(hookwrapper=True)
def pytest_runtest_makereport(
    item: pytest.Item,
) -> Generator[None, pluggy.Result[pytest.TestReport], None]:
    report = (yield).get_result()
    if report.when == "call" and report.failed and _OPEN in item.stash:
        board, folders = item.stash[_OPEN]
        path = folders.mktemp("rzled") / "pins.vcd"
        try:
            board.save_vcd(path)
            note = f"The pins' waveform is in {path}"
        except (OSError, RuntimeError) as error:
            note = f"The pins' waveform was not saved: {error}"
        report.sections.append(("rzled_board", note))
