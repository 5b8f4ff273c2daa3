"""`ntptime`, which here asks the PC's clock."""

import time as host_time

from ..runtime import current, stand_in

host, timeout = "pool.ntp.org", 1


def time() -> int:
    stand_in("ntptime")
    return int(host_time.time())


def settime() -> None:
    current().calendar_ns = time() * 10**9
