"""Finds the board's serial port and opens it, or says why not."""

import errno
from collections.abc import Sequence
from typing import Any

import serial
from mpremote import main as mpremote_main
from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo

from .. import boards
from . import InstallError


def find_port(port: str) -> str:
    """The device or URL that mpremote's `connect PORT`, or its shortcut PORT, stands for."""
    port = _expand_shortcut(port)
    if port == "auto":
        return _only_board()
    if port == "list":
        raise InstallError("Choose a port with --port." + _listing(_usb_ports()))
    if port.startswith("id:"):
        for found in _usb_ports():
            if found.serial_number == port.removeprefix("id:"):
                return found.device
        raise InstallError(f"No board has the serial number in {port}." + _listing(_usb_ports()))
    return port.removeprefix("port:")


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


def _expand_shortcut(port: str) -> str:
    """a0, u0, c3, and the names in the user's mpremote configuration."""
    config = mpremote_main.load_user_config()
    mpremote_main.prepare_command_expansions(config)
    words = [port]
    mpremote_main.do_command_expansion(words)
    return words[1] if len(words) == 2 and words[0] == "connect" else port


def _usb_ports() -> list[ListPortInfo]:
    return sorted(port for port in list_ports.comports() if port.vid is not None)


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
