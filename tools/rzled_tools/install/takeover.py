"""Stops whatever a board runs and brings it to its raw REPL; afterwards, starts it again."""

import time
from contextlib import suppress
from itertools import cycle
from typing import Any

from . import InstallError
from .ports import open_port, reopen_port, serial_number_of

TIMEOUT_S = 10.0
_RECONNECTS = 4
_RESET_TRIES = 2  # the first may take away a USB port that main.py added, and the link with it
_RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"

# Ctrl-C, then Ctrl-A. A board that takes pixels on this port knows them only as a burst of up to
# five bytes with silence after it. A cut-off frame may swallow one, so the next has another length.
_KNOCKS = (b"\r\x03\r\x01", b"\x03\r\x01")
_WAITS = (0.05, 0.05, 0.1, 0.1, 0.2, 0.5)  # after each knock, in parts of the time-out

# A machine.WDT outlives its program and the soft reset, and MicroPython has no call to stop it.
# So this clears ENABLE in the watchdog's CTRL register, as the Pico SDK's watchdog_disable() does.
_STOP_WATCHDOG = b"""
import sys
if sys.platform == 'rp2':
    import machine
    machine.mem32[0x400DB000 if 'RP2350' in sys.implementation._machine else 0x4005B000] = 1 << 30
"""


def take_over(device: str) -> tuple[Any, bool]:
    """mpremote's transport, for `exec`, and whether the board was seen to make a soft reset.

    A soft reset frees RAM and stops timers and threads. If the program had added a USB port, it
    also takes the board off USB for a moment, and it may come back under another name.
    """
    serial_number = serial_number_of(device)
    transport, tries = open_port(device), 0
    for _ in range(_RECONNECTS):
        try:
            # mpremote's own reads would wait for ever on a board that has hung.
            port = transport.serial
            port.timeout = TIMEOUT_S
            if not _enter_raw_repl(port):
                break
            was_reset = False  # after a lost link, main.py may have run again
            if tries < _RESET_TRIES:
                tries += 1
                _stop_watchdog(port)
                was_reset = _soft_reset(port)
                if not was_reset and not _enter_raw_repl(port):  # boot.py got stuck
                    break
            if _skip_old_output(port) and _stop_watchdog(port):  # boot.py may have started it
                return transport, was_reset
            break
        except OSError:
            close(transport)
            transport = reopen_port(device, serial_number, TIMEOUT_S)
    close(transport)
    raise InstallError(
        f"{device} does not answer as MicroPython. Close other programs that use the port or send "
        "pixels to it, plug the board in again and retry. If it runs other firmware, or a program "
        "that ignores Ctrl-C, flash it with a file made by `rzled image`, which replaces its files."
    )


def restart(transport: Any) -> None:
    transport.serial.write(b"\r\x02\x04")  # only the friendly REPL's soft reset runs main.py
    with suppress(OSError):  # which may add a USB port, and so drop this one
        _wait_for(transport.serial, b"soft reboot", TIMEOUT_S)


def close(transport: Any) -> None:
    # Not transport.close(), which fails on a port that is gone or has no modem lines.
    with suppress(OSError):
        transport.serial.close()


def _enter_raw_repl(port: Any) -> bool:
    """Knocks again for a program that tidies up, or a deploy that stopped in mid-command."""
    for knock, part in zip(cycle(_KNOCKS), _WAITS):
        port.write(knock)
        if _wait_for(port, _RAW_PROMPT, part * TIMEOUT_S):
            return True
    return False


def _stop_watchdog(port: Any) -> bool:
    port.write(_STOP_WATCHDOG + b"\x04")
    return all(_wait_for(port, answer, TIMEOUT_S) for answer in (b"OK", b"\x04", b"\x04"))


def _soft_reset(port: Any) -> bool:
    port.write(b"\x04")
    return _wait_for(port, b"soft reboot", TIMEOUT_S) and _wait_for(port, _RAW_PROMPT, TIMEOUT_S)


def _skip_old_output(port: Any) -> bool:
    """A slow board still owes a prompt for each further knock."""
    port.write(b"print('rzled', 'ready')\x04")
    answers = b"rzled ready", b"\x04", b"\x04"
    return all(_wait_for(port, answer, TIMEOUT_S) for answer in answers)


def _wait_for(port: Any, ending: bytes, limit_s: float) -> bool:
    deadline_s, seen = time.monotonic() + limit_s, b""
    while seen != ending and time.monotonic() < deadline_s:
        if port.in_waiting:
            seen = (seen + port.read(1))[-len(ending) :]
        else:
            time.sleep(0.01)
    return seen == ending
