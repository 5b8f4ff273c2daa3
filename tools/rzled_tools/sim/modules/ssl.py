"""`ssl`. No connection is ever made, so there is nothing to encrypt."""

from typing import Any

CERT_NONE, CERT_OPTIONAL, CERT_REQUIRED = range(3)
PROTOCOL_TLS_CLIENT, PROTOCOL_TLS_SERVER = range(2)


def wrap_socket(sock: Any, **_: Any) -> Any:
    return sock


class SSLContext:
    wrap_socket = staticmethod(wrap_socket)

    def __init__(self, protocol: int, /) -> None:
        self.verify_mode = CERT_NONE

    def load_cert_chain(self, *_: Any, **__: Any) -> None:
        """Nobody asks for a certificate."""

    load_verify_locations = load_cert_chain
