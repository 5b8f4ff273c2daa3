"""`dht`, in a comfortable room."""

from typing import Any

from ..runtime import current, stand_in

_MEASURE_NS = 270_000_000


class DHT11:
    _READING: type = int

    def __init__(self, pin: Any) -> None:
        stand_in("DHT")

    def measure(self) -> None:
        current().cpu.spend(_MEASURE_NS)

    def temperature(self) -> Any:
        return self._READING(21)

    def humidity(self) -> Any:
        return self._READING(50)


class DHT22(DHT11):
    _READING = float
