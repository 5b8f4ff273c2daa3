"""`requests`, on a network that has no way to the internet."""

from typing import Any, NoReturn

from ..runtime import stand_in

_NO_SUCH_NAME = -2
_GIVE_UP_NS = 100_000_000


def request(*_: Any, **__: Any) -> NoReturn:
    stand_in("requests").cpu.spend(_GIVE_UP_NS)
    error = OSError(_NO_SUCH_NAME)
    error.add_note("The simulated board has no internet.")
    raise error


delete = get = head = patch = post = put = request
