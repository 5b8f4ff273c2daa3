"""micropython-lib's `umqtt.simple` and `umqtt.robust`, with a broker that has no news."""

import sys
from typing import Any

from ..runtime import call, stand_in

simple = robust = sys.modules[__name__]


class MQTTException(Exception):
    pass


class MQTTClient:
    def __init__(self, client_id: Any, server: Any, *_: Any, **__: Any) -> None:
        stand_in("MQTT")
        self.client_id, self.server = client_id, server

    def connect(self, *_: Any, **__: Any) -> int:
        call()
        return 0

    reconnect = connect

    def publish(self, *_: Any, **__: Any) -> None:
        call()

    check_msg = disconnect = ping = set_callback = set_last_will = subscribe = publish

    def wait_msg(self) -> None:
        call().cpu.sleep_until(None, lambda: False, "wait_msg()")
