"""Finds the board's serial port and opens it, or says why not."""

import errno
import os
import re
import time
from collections.abc import Sequence
from contextlib import suppress
from typing import Any

import serial
from mpremote import main as mpremote_main
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from .. import boards
from . import InstallError

_LOOK_AGAIN_S = 0.2


def find_port(port: str) -> str:
    """The device or URL that mpremote's `connect PORT`, or its shortcut PORT, stands for."""
    port = _expand_shortcut(port)
    if port == "auto":
        return _only_board()
    if port == "list":
        raise InstallError("Choose a port with --port." + _listing(_usb_ports()))
    if port.startswith("id:"):
        if device := _device_with(port.removeprefix("id:")):
            return device
        raise InstallError(f"No board has the serial number in {port}." + _listing(_usb_ports()))
    device = port.removeprefix("port:")
    given = _usb_port_at(device)
    repl = _repl_port(given, _all_usb_ports()) if given else None
    return repl.device if repl and repl != given else device


def serial_number_of(device: str) -> str | None:
    """None unless it tells this board from the others, which that of a clone may not."""
    port = _usb_port_at(device)
    numbers = [other.serial_number for other in _usb_ports()]
    return port.serial_number if port and numbers.count(port.serial_number) == 1 else None


def open_port(device: str) -> Any:
    """mpremote's transport to `device`."""
    try:
        try:
            return SerialTransport(device)
        except TransportError:
            # mpremote drops the cause, so ask pyserial for it.
            serial.serial_for_url(device, exclusive=True).close()
            return SerialTransport(device)
    except (OSError, ValueError, TransportError) as error:
        raise InstallError(_why_not(device, error)) from None


def reopen_port(device: str, serial_number: str | None, limit_s: float) -> Any:
    """Waits for a board that has dropped off USB."""
    deadline_s = time.monotonic() + limit_s
    while time.monotonic() < deadline_s:
        time.sleep(_LOOK_AGAIN_S)
        with suppress(InstallError):
            if found := _device_with(serial_number) if serial_number else device:
                return open_port(found)
    raise InstallError(
        f"The board at {device} went away and was not back after {limit_s:g} s. Check the cable, "
        "plug it in again and retry."
    )


def _expand_shortcut(port: str) -> str:
    """a0, u0, c3, and the names in the user's mpremote configuration."""
    config = mpremote_main.load_user_config()
    mpremote_main.prepare_command_expansions(config)
    words = [port]
    mpremote_main.do_command_expansion(words)
    return words[1] if len(words) == 2 and words[0] == "connect" else port


def _usb_ports() -> list[ListPortInfo]:
    """One for each device."""
    ports = _all_usb_ports()
    return [port for port in ports if _repl_port(port, ports) == port]


def _all_usb_ports() -> list[ListPortInfo]:
    return sorted(port for port in list_ports.comports() if port.vid is not None)


def _usb_port_at(device: str) -> ListPortInfo | None:
    names = device, os.path.realpath(device)
    return next((port for port in _all_usb_ports() if port.device in names), None)


def _device_with(serial_number: str) -> str | None:
    return next((port.device for port in _usb_ports() if port.serial_number == serial_number), None)


def _repl_port(port: ListPortInfo, ports: Sequence[ListPortInfo]) -> ListPortInfo:
    """The first port of the same device: a board that streams may show a second."""
    if not port.serial_number:
        return port
    socket = _location(port)[0]
    siblings = [
        other
        for other in ports
        if (other.vid, other.pid, other.serial_number) == (port.vid, port.pid, port.serial_number)
        and (not socket or _location(other)[0] in ("", socket))  # clones may share a number
    ]
    return min(siblings, key=lambda other: _location(other)[1], default=port)


def _location(port: ListPortInfo) -> tuple[str, int]:
    """The USB socket and the interface's number. macOS omits the latter, and Windows may both."""
    socket, _, interface = (port.location or "").partition(":")
    number = re.search(r"\.(\d+)$", interface)
    return socket, int(number[1]) if number else 0


def _only_board() -> str:
    """Unlike mpremote, never guesses: any other serial device would get our Ctrl-C."""
    usb_ids = {board.usb_id for board in boards.load_all()}
    ports = _usb_ports()
    matches = [port for port in ports if f"{port.vid:04x}:{port.pid:04x}" in usb_ids]
    if len(matches) > 1:
        raise InstallError(f"Found {len(matches)} boards. Choose with --port." + _listing(matches))
    if not matches:
        raise InstallError(
            "No MicroPython board found. Plug it in with a cable that carries data. If it shows "
            "as a drive (RPI-RP2 or RP2350), it is waiting for firmware: copy a file made by "
            "`rzled image` onto it."
            + ("\nIf it is one of these, give it with --port:" + _listing(ports) if ports else "")
        )
    return matches[0].device


def _listing(ports: Sequence[ListPortInfo]) -> str:
    return "".join(
        f"\n  {port.device}  {port.description}"
        + (f"  id:{port.serial_number}" if port.serial_number else "")
        for port in ports
    )


def _why_not(device: str, error: Exception) -> str:
    code = getattr(error, "errno", None)
    # On Windows pyserial gives no errno, and a port that is in use denies access.
    if code in (errno.EBUSY, errno.EAGAIN) or "PermissionError(" in str(error):
        return f"{device} is busy. Close the program that has it open (Thonny, mpremote, an IDE)."
    if code == errno.EACCES:
        return (
            f"No permission to open {device}. Add yourself to the group that owns it (usually "
            "dialout or uucp), then log in again."
        )
    if code == errno.ENOENT or "FileNotFoundError(" in str(error):
        return f"There is no port {device}. `mpremote devs` lists the ports."
    return f"Cannot open {device}: {error}. `mpremote devs` lists the ports."
