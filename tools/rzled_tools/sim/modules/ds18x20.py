"""`ds18x20`, in a comfortable room."""

from typing import Any

from ..runtime import call


class DS18X20:
    def __init__(self, onewire: Any) -> None:
        self.scan = onewire.scan

    def convert_temp(self) -> None:
        call()

    def read_temp(self, rom: Any) -> float:
        call()
        return 21.0
