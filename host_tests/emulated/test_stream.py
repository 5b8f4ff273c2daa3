"""Streams into real MicroPython. `make bench` has the rates, and the sync of several boards."""

import ast
import json
import struct
import sys

import pytest
from leds import SK, frames, noise
from rzled import stream
from rzled_dev import stream_packets as build
from rzled_dev.pico import BoardError
from rzled_dev.pico_w import BOARD_IP, SENDER_IP
from rzled_dev.serial_bridge import SerialBridge
from rzled_dev.usb_host import UsbPico, run_until, setup
from rzled_tools.install.package import board_files

OPEN = f"from rzled import Strip, stream; strip = Strip(2, 62, {SK!r}, order='RGB')\n"
PICTURES = [b"\r\x03\r\x01\x03\x04" + noise(180, seed) for seed in range(3)]
# 62 pixels by Adalight are whole USB packets, so no short one ends the transfer.
SERIAL_FRAMES = [build.adalight(PICTURES[0]), build.awa(PICTURES[1]), build.tpm2(PICTURES[2])]
COUNT_GARBAGE = """
import gc
def count_garbage(frames):
    receiver.poll()
    before = gc.mem_alloc()
    print("go", end="")
    while frames:
        frames -= receiver.poll()
    print(gc.mem_alloc() - before)
"""

# The tools' own time-outs must pass about as slowly as the emulated board's.
SLOWLY = "import sys, time; real = time.monotonic; time.monotonic = lambda *_: real() / 60\n"
MPREMOTE = SLOWLY + "from mpremote.main import main; sys.exit(main())"
DEPLOYS_WAY_IN = SLOWLY + (
    "from rzled_tools.install.takeover import take_over\n"
    "print(take_over(sys.argv[1])[0].exec('print(6 * 7)'))"
)


class Bridge(SerialBridge):
    """Its port vanishes while the board is off the bus. `first` goes just before a tool's bytes."""

    first = b""

    def _exchange(self):
        if self._pico.connected:
            super()._exchange()
        else:
            self._hang_up()
        if self._pico.to_board:
            self._pico.to_board[:0], self.first = self.first, b""


def wait_ms(pico, ms, exact=False):
    run_until(pico, pico.now_ns + ms * 1_000_000, exact)


def wait_for(pico, text):
    while text not in pico.from_board:
        assert b"Traceback" not in pico.from_board and pico.now_ns < 20e9, pico.from_board
        pico.step(exact=False)
    pico.from_board.clear()


def check_each_is_shown(pico, send, packets=SERIAL_FRAMES):
    pico.edges[2].clear()
    for packet in packets:
        send(packet)
        wait_ms(pico, 10, exact=True)
    assert frames(pico.edges[2]) == PICTURES


def test_the_repls_port_streams_and_lets_the_tools_in(firmware_image):
    pico = UsbPico(firmware_image, board_files(), [2])
    pico.run(OPEN + "receiver = stream.Receiver(strip, stream.Usb(), timeout_ms=150)", False)
    pico.start("receiver.poll(); print('go'); receiver.run()", exact=False)
    wait_for(pico, b"go")
    check_each_is_shown(pico, lambda frame: pico.write(0, frame))

    pico.write(0, SERIAL_FRAMES[0][:100])  # and the sender dies
    wait_ms(pico, 150, exact=True)
    assert frames(pico.edges[2])[3:] == [bytes(186)]
    with Bridge(pico) as bridge:
        code = "print(receiver.stats.faults); receiver.poll()"
        got_in = bridge.run(
            [sys.executable, "-c", MPREMOTE, "connect", bridge.url, "resume", "exec", code]
        )
        assert "{'cut_off': 1}" in got_in.stdout

        pico.enter_raw_repl()
        pico.start("receiver.poll(); print('go'); receiver.run()", exact=False)
        wait_for(pico, b"go")
        bridge.first, bridge.sent = SERIAL_FRAMES[0][:100], bytearray()
        got_in = bridge.run([sys.executable, "-c", DEPLOYS_WAY_IN, bridge.url])
        assert "42" in got_in.stdout and bridge.sent.count(b"\x03") > 1


def test_the_second_port_enumerates_streams_and_lets_deploy_in(firmware_image):
    main = OPEN + "receiver = stream.Receiver(strip, stream.Usb(second_port=True)); receiver.run()"
    pico = UsbPico(firmware_image, board_files() | {"main.py": main.encode()}, [2], raw_repl=False)
    while len(pico.configuration) < 100 or not pico.connected:
        assert pico.now_ns < 5e9, pico.from_board
        pico.step(exact=False)
    assert pico.device_descriptor[4:7] == b"\xef\x02\x01"  # functions that are associations
    name = pico.control(setup(0x80, 6, 0x300 | pico.configuration[91], 0x409, 255))
    assert name[2:].decode("utf-16-le") == "rzled pixels"

    # As an operating system opens the port; then two requests that it must refuse.
    coding = struct.pack("<IBBB", 2_000_000, 0, 0, 8)
    assert pico.control(setup(0x21, 0x20, 0, 2, 7), coding) == b""
    assert pico.control(setup(0xA1, 0x21, 0, 2, 7)) == coding
    assert pico.control(setup(0x21, 0x22, 0, 2)) == pico.control(setup(0x21, 0x23, 9, 2)) == b""
    assert pico.control(setup(0xA1, 0x03, 1, 2, 2)) is pico.control(setup(0x21, 0x22, 3, 3)) is None

    pico.enter_raw_repl()
    pico.run(COUNT_GARBAGE, exact=False)
    garbage = []
    for _ in range(2):  # the first frames make the views for their transfers
        pico.start("count_garbage(3)", exact=False)
        wait_for(pico, b"go")
        check_each_is_shown(pico, lambda frame: pico.write(1, frame))
        garbage.append(int(pico.finish(exact=False)))
    assert garbage[1] == 0

    pico.start("print('go'); receiver.run()", exact=False)
    wait_for(pico, b"go")
    pico.write(1, SERIAL_FRAMES[0][:128])
    with Bridge(pico) as bridge:
        got_in = bridge.run([sys.executable, "-c", DEPLOYS_WAY_IN, bridge.url])
    assert "42" in got_in.stdout and len(pico.configuration) == 75


def test_a_second_port_that_fails_in_boot_py_leaves_the_repls_working(firmware_image):
    boot = OPEN + (
        "from rzled.stream._second_port import SerialFunction\n"
        "SerialFunction.added_to = lambda *_: None\n"
        "try: stream.Receiver(strip, stream.Usb(second_port=True))\n"
        "except ValueError as error: failure = error"
    )
    pico = UsbPico(firmware_image, board_files() | {"boot.py": boot.encode()}, [2])
    assert "desc_cfg" in pico.run("print(failure)", exact=False) and len(pico.configuration) == 75


def test_a_pico_w_takes_three_protocols_and_answers_discovery(boot_pico_w):
    pico = boot_pico_w([2], OPEN)
    pico.join()
    code = "receiver = stream.Receiver(strip, stream.Ddp(), stream.E131(), stream.ArtNet())"
    pico.start(code + "; print('go'); receiver.run()", exact=False)
    wait_for(pico, b"go")
    packets = [
        (build.DDP_PORT, build.ddp(PICTURES[0])),
        (build.E131_PORT, build.e131(PICTURES[1])),
        (build.ARTNET_PORT, build.artnet(PICTURES[2])),
    ]
    check_each_is_shown(pico, lambda packet: pico.deliver(*packet), packets)
    assert any(bytes([239, 255, 0, 1]) in frame for frame in pico.sent)  # it joined the group

    # An ARP request tells the board where its replies go.
    mac = b"\2\0\0\0\0\x09"
    arp = bytes.fromhex("0806 0001 0800 06 04 0001") + mac + SENDER_IP + bytes(6) + BOARD_IP
    pico._radio.queue_rx_ethernet_frame(b"\xff" * 6 + mac + arp)
    wait_ms(pico, 3)
    pico.sent.clear()
    pico.deliver(build.DDP_PORT, build.ddp(b"", flags=0x42, target=250))
    wait_ms(pico, 10)
    pico.deliver(build.ARTNET_PORT, build.ARTNET_POLL)
    wait_ms(pico, 15)
    config, *poll_replies = (
        frame[42 : 34 + int.from_bytes(frame[38:40])]  # the UDP payload
        for frame in pico.sent
        if frame[30:34] == SENDER_IP
    )
    assert json.loads(config[10:])["config"]["ports"][0]["l"] == 62
    assert [reply[:14] for reply in poll_replies] == [b"Art-Net\0\0\x21" + BOARD_IP] * 2

    pico.to_board += b"\x03"
    with pytest.raises(BoardError, match="KeyboardInterrupt"):
        pico.finish(exact=False)
    assert pico.run("print(receiver.stats.frames, receiver.stats.faults)", False) == "3 {}\n"


@pytest.mark.parametrize("board", ["pico", "pico2"])
def test_a_receiver_is_loaded_and_runs_on_core_1(boot_two_cores, board):
    """A stand-in takes the UART's place: on rp2040py, machine.UART() does not return."""
    pico = boot_two_cores(board, [2])
    printed = pico.run(
        f"""
import _thread, time
class Line:
    frames = {SERIAL_FRAMES!r}
    def any(self):
        return len(self.frames) and 500
    def readinto(self, buffer, size):
        time.sleep_ms(5)
        frame = self.frames.pop(0)
        buffer[: len(frame)] = frame
        return len(frame)
def job():
    global receiver, outcome
    try:
        {OPEN}
        receiver = stream.Receiver(strip, stream.Uart(Line()))
        outcome = receiver.run(), dir(stream)
    except Exception as error:
        outcome = repr(error), []
receiver = outcome = None
_thread.start_new_thread(job, ())
while not outcome:
    time.sleep_ms(10)
    if receiver and not Line.frames:
        time.sleep_ms(10)
        receiver.close()
print(outcome)
"""
    )
    error, names = ast.literal_eval(printed)
    assert error is None and frames(pico.edges[2]) == PICTURES and pico.thread_stack_bytes < 4096
    assert sorted(name for name in names if name[0] != "_") == sorted(stream.__all__)
