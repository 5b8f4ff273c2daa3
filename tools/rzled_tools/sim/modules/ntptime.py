"""`ntptime`, whose time starts from the PC's and then keeps pace with the board's."""

from ..runtime import current, stand_in

host, timeout = "pool.ntp.org", 1


def time() -> int:
    runtime = stand_in("ntptime")
    return runtime.host_start_s + runtime.soc.clock.now_ns // 10**9


def settime() -> None:
    current().calendar_ns = time() * 10**9
