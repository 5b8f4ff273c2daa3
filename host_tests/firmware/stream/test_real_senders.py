"""Senders from PyPI light the simulated chain, through a pty and UDP on 127.0.0.1 alone."""

import asyncio
import os
import socket
import subprocess
import sys
import time
from contextlib import AsyncExitStack

import pytest
import serial
from leds import EXAMPLES, SK, noise
from rzled import Strip, stream
from rzled_dev.stream_packets import ARTNET_POLL, universes

pytestmark = pytest.mark.rzled_board("pico_w")
needs_pty = pytest.mark.skipif(not hasattr(os, "openpty"), reason="this system has no ptys")
LOOPBACK, N = "127.0.0.1", 500
PICTURES = [b"\x03\r\n" + noise(3 * N - 3, seed) for seed in range(2)]


@pytest.fixture
def port():
    with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as probe:
        probe.bind((LOOPBACK, 0))
        return probe.getsockname()[1]


@pytest.fixture
def lights(board):
    """Has `send` send each picture to `source`, and checks the LEDs and the stats."""

    def lights(source, send):
        chain = board.chain(2, SK, N)
        with board.listen(lambda _line: None) as listener:
            receiver = stream.Receiver(Strip(2, N, SK), source)
            board.advance(ms=70)
            for picture in PICTURES:
                send(picture, listener)
                deadline_s = time.monotonic() + 10
                while not receiver.poll():
                    assert time.monotonic() < deadline_s, receiver.stats
                    board.advance(us=300)
                board.advance(ms=20)
                assert bytes(value for colour in chain.colours for value in colour) == picture
        assert chain.report.in_spec and not receiver.stats.faults
        return receiver.stats.protocol

    return lights


@needs_pty
@pytest.mark.parametrize("second_port", [False, True])
def test_ledfx_by_adalight(lights, second_port):
    encoders = pytest.importorskip("ledfx_senders.encoders")

    def send(picture, listener):
        with serial.Serial(listener.serial_path, 500_000) as line:
            line.write(encoders.encode_adalight(picture, "RGB"))

    assert lights(stream.Usb(second_port), send) == "Adalight"


def test_ledfx_by_ddp(lights, port):
    sender = pytest.importorskip("ledfx_senders").DDPSender(3 * N, destination=LOOPBACK, port=port)
    assert lights(stream.Ddp(port=port), lambda picture, _: sender.send(picture)) == "DDP"


def test_ledfx_by_art_net(lights, port):
    sender = pytest.importorskip("ledfx_senders").ArtNetSender(
        destination=LOOPBACK,
        port=port,
        broadcast=False,
        universe=0,
        packet_size=510,
        even_packet_size=True,
        dmx_start_address=1,
        pixel_count=N,
        pixels_per_device=0,
        pre_amble=b"",
        post_amble=b"",
        rgb_order="RGB",
        white_mode="None",
    )
    assert lights(stream.ArtNet(port=port), lambda picture, _: sender.send(picture)) == "Art-Net"


def test_sacn_by_e131_with_sync(lights, port):
    import sacn

    class OnlyLoopback:
        """In place of sacn's own socket, which would multicast the sync and broadcast a list."""

        def send_unicast(self, packet, *_destination):
            with socket.socket(socket.AF_INET, socket.SOCK_DGRAM) as sender:
                sender.sendto(bytes(packet.getBytes()), (LOOPBACK, port))

        send_multicast = send_unicast

        def stop(self):
            pass

    sender = sacn.sACNsender(universeDiscovery=False, socket=OnlyLoopback())
    for universe in 1, 2, 3:
        sender.activate_output(universe)

    def send(picture, _):
        for universe, levels in enumerate(universes(picture), 1):
            sender[universe].dmx_data = tuple(levels)
        sender.flush()

    assert lights(stream.E131(port=port), send) == "E1.31"


@pytest.mark.parametrize("protocol", ["Art-Net", "E1.31"])
def test_pyartnet_with_sync(lights, port, protocol):
    import pyartnet

    async def start():
        if protocol == "Art-Net":
            node = pyartnet.ArtNetNode.create(LOOPBACK, port)
            node.set_synchronous_mode(True)
        else:
            node = pyartnet.SacnNode.create(LOOPBACK, port)
            node.set_synchronous_mode(True, 7)
        await stack.enter_async_context(node)
        await node.stop_refresh()
        parts = enumerate(universes(PICTURES[0]), 1)
        return [node.add_universe(number).add_channel(1, len(part)) for number, part in parts]

    async def send(picture):
        for channel, levels in zip(channels, universes(picture), strict=True):
            channel.set_values(list(levels))
        await asyncio.sleep(0.1)

    source = (stream.ArtNet if protocol == "Art-Net" else stream.E131)(1, port=port)
    with asyncio.Runner() as runner:
        stack = AsyncExitStack()
        channels = runner.run(start())
        assert lights(source, lambda picture, _: runner.run(send(picture))) == protocol
        runner.run(stack.aclose())


def test_a_controller_on_this_computer_gets_its_reply(board, port):
    with board.listen(lambda _line: None), socket.socket(type=socket.SOCK_DGRAM) as controller:
        receiver = stream.Receiver(Strip(2, 10), stream.ArtNet(5, port=port))
        board.advance(ms=2)
        controller.bind((LOOPBACK, 0))
        controller.sendto(ARTNET_POLL, (LOOPBACK, port))
        for _ in range(20):
            receiver.poll()
            board.advance(ms=1)
        controller.settimeout(5)
        reply = controller.recv(1000)
    assert reply[:10] == b"Art-Net\0\0\x21" and reply[190] == 5


@needs_pty
def test_rzled_run_listens_for_the_usb_example():
    encoders = pytest.importorskip("ledfx_senders.encoders")
    main = "from rzled_tools.cli import main; main()"
    command = [sys.executable, "-c", main, "run", EXAMPLES / "stream_usb.py", "--listen"]
    frame = encoders.encode_adalight(b"\x03\x02\x01" * 60, "RGB")
    with subprocess.Popen([*command, "--seconds", "1"], stdout=subprocess.PIPE, text=True) as run:
        path = run.stdout.readline().removeprefix("Serial port: ").strip()
        with serial.Serial(path) as line:
            time.sleep(0.3)
            line.write(frame)
            printed = run.stdout.read()
    assert run.returncode == 0 and "030201*60" in printed and "Adalight: 1 frame" in printed
