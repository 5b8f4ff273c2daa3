"""Starts the effects that a light offers and is not playing, as a web server has it do."""

import sys
from collections.abc import Callable
from typing import Any
from unittest.mock import patch


def rehearse(light: Any, on_started: Callable[[object], None]) -> None:
    """`on_started` gets what holds each of the user's effects, once that has drawn a frame."""
    animation_type = sys.modules["rzled._light.effects"].Animation
    start = animation_type.preload

    def start_and_tell(animation: Any) -> None:
        if animation.entry.name != light.state["effect"]:
            start(animation)
            on_started(animation)

    with patch.object(animation_type, "preload", start_and_tell):
        light.preload()
