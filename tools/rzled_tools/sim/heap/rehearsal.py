"""Starts the effects that a light offers and is not playing, as a web server has it do."""

import sys
from collections.abc import Callable
from typing import Any
from unittest.mock import patch


def rehearse(light: Any, on_started: Callable[[object], None]) -> None:
    """`on_started` gets what holds each of the user's effects, once that has drawn a frame."""
    run_type = sys.modules["rzled._light.run"].Run
    start = run_type.rehearse

    def start_and_tell(run: Any, state: dict[str, Any]) -> None:
        if run.offer.name != state["effect"]:
            start(run, state)
            on_started(run)

    with patch.object(run_type, "rehearse", start_and_tell):
        light.load_ahead()
