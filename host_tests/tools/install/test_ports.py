import errno
import os
from pathlib import Path

import pytest
import serial
from rzled_tools.install import InstallError, ports
from rzled_tools.install.ports import find_port
from serial.tools import list_ports
from serial.tools.list_ports_common import ListPortInfo


def usb_port(name, vid, pid, serial_number, location=None):
    port = ListPortInfo(f"/no/such/{name}", skip_link_detection=True)
    port.vid, port.pid, port.serial_number = vid, pid, serial_number
    port.location = location
    return port


PICO = usb_port("pico", 0x2E8A, 0x0005, "e661")
FEATHER = usb_port("feather", 0x239A, 0x80F2, "df60")
PRINTER = usb_port("3d-printer", 0x1A86, 0x7523, None)
BUILT_IN = usb_port("uart", None, None, None)


@pytest.fixture
def plug_in(monkeypatch):
    return lambda *ports: monkeypatch.setattr(list_ports, "comports", lambda: list(ports))


def test_the_one_board_is_found_among_other_devices(plug_in):
    plug_in(BUILT_IN, PRINTER, PICO)
    assert find_port("auto") == PICO.device


def test_no_board_mentions_the_cable_and_bootsel_mode(rzled):
    output = rzled("deploy", status=1)
    assert "No MicroPython board found" in output
    assert "cable" in output and "RPI-RP2" in output


def test_an_unknown_usb_device_is_offered_but_not_touched(rzled, plug_in):
    plug_in(PRINTER, BUILT_IN)
    output = rzled("deploy", status=1)
    assert f"give it with --port:\n  {PRINTER.device}" in output
    assert BUILT_IN.device not in output and "Connecting" not in output


def test_several_boards_are_listed_to_choose_from(rzled, plug_in):
    plug_in(PICO, FEATHER)
    output = rzled("deploy", status=1)
    assert "Found 2 boards. Choose with --port" in output
    assert "id:e661" in output and "id:df60" in output


@pytest.mark.parametrize(
    ("repl", "second"),
    [
        (("ttyACM1", "1-2:1.0"), ("ttyACM0", "1-2:1.2")),
        (("COM12", "1-2:x.0"), ("COM4", "1-2:x.2")),
        (("COM12", None), ("COM4", "1-2:x.2")),
        (("cu.usbmodem1101", "1-1"), ("cu.usbmodem1103", "1-1")),
    ],
)
def test_a_board_with_a_second_port_is_one_board_and_its_repl_is_used(plug_in, repl, second):
    repl, second = (usb_port(name, 0x2E8A, 5, "e661", place) for name, place in (repl, second))
    plug_in(second, repl)
    assert {find_port(port) for port in ("auto", "id:e661", second.device)} == {repl.device}
    assert ports.serial_number_of(repl.device) == "e661"


def test_clones_with_one_serial_number_stay_two_boards(rzled, plug_in):
    clones = [usb_port(f"ttyACM{n}", 0x2E8A, 5, "e661", f"1-{n}:1.0") for n in (0, 1)]
    plug_in(*clones)
    assert "Found 2 boards" in rzled("deploy", status=1)
    assert find_port(clones[1].device) == clones[1].device
    assert ports.serial_number_of(clones[1].device) is None


def test_a_board_that_dropped_off_usb_is_found_again_by_its_serial_number(plug_in, monkeypatch):
    monkeypatch.setattr(ports, "_LOOK_AGAIN_S", 0.001)
    monkeypatch.setattr(ports, "open_port", lambda device: device)
    plug_in(FEATHER, PICO)
    assert ports.reopen_port(FEATHER.device, "e661", 5) == PICO.device
    plug_in(FEATHER)
    with pytest.raises(InstallError, match="went away"):
        ports.reopen_port(FEATHER.device, "e661", 0.01)


@pytest.mark.parametrize(
    ("given", "device"),
    [
        ("id:df60", FEATHER.device),
        ("port:auto", "auto"),
        ("a1", "/dev/ttyACM1"),
        ("c3", "COM3"),
        ("desk", FEATHER.device),
        ("ls", "ls"),
        ("rfc2217://127.0.0.1:2217", "rfc2217://127.0.0.1:2217"),
    ],
)
def test_port_takes_mpremotes_forms(plug_in, given, device):
    plug_in(PICO, FEATHER)
    Path("config").mkdir()
    Path("config/config.py").write_text("commands = {'desk': 'connect id:df60'}")
    assert find_port(given) == device


@pytest.mark.parametrize(
    ("port", "message"),
    [
        ("id:beef", f"No board has the serial number in id:beef.\n  {PICO.device}"),
        ("list", f"Choose a port with --port.\n  {PICO.device}"),
        ("./gone", "There is no port ./gone. `mpremote devs` lists the ports"),
        ("nonsense://x", "Cannot open nonsense://x: invalid URL"),
    ],
)
def test_a_wrong_port_says_how_to_find_the_right_one(rzled, plug_in, port, message):
    plug_in(PICO)
    assert message in rzled("deploy", "--port", port, status=1)


@pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no pseudo-terminals")
def test_a_port_that_another_program_holds_is_busy(rzled):
    ends = os.openpty()
    with serial.Serial(os.ttyname(ends[1]), exclusive=True) as other_program:
        output = rzled("deploy", "--port", other_program.port, status=1)
    for end in ends:
        os.close(end)
    assert "is busy. Close the program that has it open" in output


@pytest.mark.parametrize(
    ("error", "message"),
    [
        (serial.SerialException(errno.EACCES, "could not open port"), "dialout"),
        (serial.SerialException("could not open port: PermissionError(13, 'denied')"), "is busy"),
    ],
    ids=["Linux", "Windows"],
)
def test_denied_access_gets_each_systems_advice(rzled, monkeypatch, error, message):
    def refuse(*_, **__):
        raise error

    monkeypatch.setattr(serial, "serial_for_url", refuse)
    assert message in rzled("deploy", "--port", "./mock", status=1)
