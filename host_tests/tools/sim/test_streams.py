"""Sockets, select and stdin behave as the board's, and reach nothing by themselves."""

import errno
import socket as host_socket

import pytest
from rzled_tools.sim.errors import Hang

pytestmark = pytest.mark.rzled_board("pico_w")


@pytest.fixture
def udp(rzled_board):
    import socket

    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as udp:
        udp.bind(("0.0.0.0", 4048))
        yield udp


def test_the_queue_keeps_the_first_four_and_readinto_joins_them(rzled_board, udp):
    kept = [rzled_board.send_udp(4048, bytes([n]) * 3) for n in range(6)]
    assert kept == [True] * 4 + [False] * 2
    udp.setblocking(False)
    buffer = bytearray(7)
    assert udp.readinto(buffer) == 7 and buffer == b"\0\0\0\1\1\1\2"
    assert udp.readinto(buffer) == 3 and udp.readinto(buffer) is None


def test_waits_take_board_time_and_end_as_on_a_board(rzled_board, udp):
    import select

    poller = select.poll()
    poller.register(udp, select.POLLIN)
    assert poller.poll(20) == [] and rzled_board.now_ns >= 20e6
    with pytest.raises(Hang):
        udp.recv(10)
    for seconds, code in (0, errno.EAGAIN), (1, errno.ETIMEDOUT):
        udp.settimeout(seconds)
        with pytest.raises(OSError) as raised:
            udp.recv(10)
        assert raised.value.args == (code,)
    rzled_board.send_udp(4048, b"abc")
    assert select.select([udp], [], []) == ([udp], [], []) and udp.recv(2) == b"ab"


def test_without_listen_no_host_socket_is_made(rzled_board, monkeypatch):
    import socket

    monkeypatch.delattr(host_socket, "socket")
    assert socket.socket(socket.AF_INET, socket.SOCK_DGRAM).sendto(b"abc", ("127.0.0.1", 9)) == 3
    with pytest.raises(OSError) as raised:
        socket.socket().connect(("127.0.0.1", 9))
    assert raised.value.args == (errno.EHOSTUNREACH,)
    with pytest.raises(OSError, match="-2"):
        socket.getaddrinfo("localhost", 9)


def test_listening_binds_and_sends_to_loopback_alone(rzled_board, udp, monkeypatch):
    import socket

    calls = []

    class Recorder:
        def __init__(self, *_):
            pass

        def __getattr__(self, name):
            return lambda *arguments: calls.append((name, *arguments))

        def recvfrom(self, _size):
            raise BlockingIOError

    monkeypatch.setattr(host_socket, "socket", Recorder)
    with rzled_board.listen(lambda _line: None):
        udp.setsockopt(
            socket.IPPROTO_IP, socket.IP_ADD_MEMBERSHIP, bytes([239, 255, 0, 1] + [0] * 4)
        )
        for address in "192.0.2.1", "255.255.255.255", "239.255.0.1", "127.0.0.1":
            udp.sendto(b"abc", (address, 9))
        rzled_board.advance(ms=3)
    assert [call for call in calls if not call[0].startswith("set")] == [
        ("bind", ("127.0.0.1", 4048)),  # to see whether it is taken
        ("close",),
        ("bind", ("127.0.0.1", 4048)),
        ("sendto", b"abc", ("127.0.0.1", 9)),
        ("close",),
    ]


def test_a_port_that_another_program_has_is_named(rzled_board):
    import socket

    with host_socket.socket(type=host_socket.SOCK_DGRAM) as other:
        other.bind(("127.0.0.1", 0))
        udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
        udp.bind(other.getsockname())
        with rzled_board.listen(lambda _line: None), pytest.raises(RuntimeError, match="listen on"):
            rzled_board.advance(ms=2)


@pytest.mark.parametrize("sender_is_first", [True, False])
def test_beside_a_sender_on_the_same_port_the_board_gets_the_datagrams(
    rzled_board, sender_is_first
):
    import socket

    with host_socket.socket(type=host_socket.SOCK_DGRAM) as finder:
        finder.bind(("127.0.0.1", 0))
        port, lines = finder.getsockname()[1], []
    udp = socket.socket(socket.AF_INET, socket.SOCK_DGRAM)
    udp.bind(("", port))
    udp.settimeout(5)
    with (
        host_socket.socket(type=host_socket.SOCK_DGRAM) as sender,
        rzled_board.listen(lines.append),
    ):
        sender.setsockopt(host_socket.SOL_SOCKET, host_socket.SO_REUSEADDR, 1)
        if not sender_is_first:
            rzled_board.advance(ms=2)
        sender.bind(("", port))
        rzled_board.advance(ms=2)
        sender.sendto(b"frame", ("127.0.0.1", port))
        assert udp.recv(9) == b"frame"
    assert lines[-1] == f"UDP: 127.0.0.1:{port}" + ", shared with another program" * sender_is_first


def test_a_port_that_needs_rights_is_served_on_another(rzled_board, monkeypatch):
    import socket

    class Unprivileged(host_socket.socket):
        def bind(self, address):
            if address[1] == 53:
                raise PermissionError(errno.EACCES, "Permission denied")
            super().bind(address)

    monkeypatch.setattr(host_socket, "socket", Unprivileged)
    udp, lines = socket.socket(socket.AF_INET, socket.SOCK_DGRAM), []
    udp.bind(("", 53))
    udp.settimeout(5)
    with Unprivileged(type=host_socket.SOCK_DGRAM) as sender, rzled_board.listen(lines.append):
        rzled_board.advance(ms=2)
        assert lines[-1].endswith(" for the board's port 53")
        sender.sendto(b"query", ("127.0.0.1", int(lines[-1].split(":")[2].split()[0])))
        assert udp.recv(9) == b"query"


def test_stdin_has_ctrl_c_until_it_is_turned_off(rzled_board):
    import sys

    import micropython

    rzled_board.send_serial(b"lost\x03a\r")
    with pytest.raises(KeyboardInterrupt):
        rzled_board.advance(ms=1)
    assert sys.stdin.readline() == "a\n"
    micropython.kbd_intr(-1)
    rzled_board.send_serial(b"\x03\r")
    assert sys.stdin.buffer.read(2) == b"\x03\r"
    with pytest.raises(Hang):
        sys.stdin.buffer.read(1)
