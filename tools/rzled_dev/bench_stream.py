"""Streams into real MicroPython on the emulated RP2040, with every byte checked on the pins."""

import random
from collections.abc import Callable, Sequence
from functools import partial

from rzled import chips
from rzled_tools.install.package import board_files
from rzled_tools.wire import judge

from . import stream_packets as build
from .firmware_image import image_path
from .pico import Pico
from .pico_w import PicoW
from .usb_host import UsbPico, at

_CHIP = "SK6805_EC20"
_FRAMES = 5
_FRAME_NS = 1_000_000_000 // 30
_AIR_NS = 1_200_000  # of a full packet at 10 Mbit/s
_PUBLISHED_PIXELS_S = 50_000
_TOOLS = f"""
import gc, machine, sys, time
from rzled import Lanes, Strip, stream
out = receiver = None
def use(lanes, n, source):
    global out, receiver
    if receiver:
        receiver.close()
    receiver = None
    if out is None or len(out.buf) != 3 * lanes * n:
        if out is not None:
            out.close()
        out = None
        options = dict(chip={_CHIP!r}, order="RGB")
        out = Lanes(0, lanes, n, **options) if lanes > 1 else Strip(0, n, **options)
    receiver = stream.Receiver(out, source)
def allocated(duration_ms):
    gc.collect()
    before = gc.mem_alloc()
    print("go", end="")
    end_ms = time.ticks_add(time.ticks_ms(), duration_ms)
    while time.ticks_diff(end_ms, time.ticks_ms()) > 0:
        receiver.poll() or machine.idle()
    after = gc.mem_alloc()
    out.wait()
    print(after - before)
def run(duration_ms):
    machine.Timer(mode=0, period=duration_ms, callback=lambda _: receiver.close())
    print("go", end="")
    receiver.run()
    out.wait()
def bare(count):
    frame = bytearray(count)
    print("go", end="")
    sys.stdin.buffer.readinto(frame)
    out.show()
    out.wait()
"""

Send = Callable[[bytes], object]


def main() -> None:
    print(f"Streaming to {_CHIP}, emulated")
    usb()
    wifi()
    print(f"  HyperSerialPico, as published (RGBW, two pins): {_PUBLISHED_PIXELS_S:,} pixels/s")


def usb() -> None:
    pico = UsbPico(image_path(), board_files(), range(8))
    pico.run(_TOOLS, exact=False)

    pico.start("use(8, 1024, stream.Usb(second_port=True))", exact=False)
    pico.rejoin()
    _serial(pico, "the second port", 1, lanes=8)
    pico.run("use(1, 1024, stream.Usb())", exact=False)
    _serial(pico, "the REPL's port", 0, lanes=1)

    pico.edges[0].clear()
    _go(pico, "bare(906)")
    pico.write(0, bytes(906))
    pico.finish()
    _delay("one bare readinto() and show() there", [pico.edges[0][0][0]], pico.sent_ns[-1:])


def _serial(pico: UsbPico, label: str, port: int, lanes: int) -> None:
    senders: dict[str, Send] = {
        f"Adalight on {label}": lambda picture: pico.write(port, build.adalight(picture)),
        f"AWA on {label}": lambda picture: pico.write(port, build.awa(picture)),
    }
    for name, send in senders.items():
        _rate(name, pico, lanes, 1024, send)
    for name, send in senders.items():
        pico.run(f"use(1, 300, stream.Usb({bool(port)}))", exact=False)
        starts_ns = _play(pico, "run(45)", 1, 300, send, 3, 14_300_000)[1]
        _delay(name, starts_ns, pico.sent_ns[-3:])


def wifi() -> None:
    pico = PicoW(board_files(), range(2))
    pico.run(_TOOLS, exact=False)
    pico.join()
    sent_ns: list[int] = []

    def send(picture: bytes) -> None:
        for packet in build.ddp_frame(picture):
            pico.deliver(build.DDP_PORT, packet)
        sent_ns.append(pico.now_ns)

    pico.run("use(2, 960, stream.Ddp())", exact=False)
    _rate("DDP on a Pico W, in bursts of four", pico, 2, 960, send)
    pico.run("use(1, 300, stream.Ddp())", exact=False)
    starts_ns = _play(pico, "run(35)", 1, 300, send, 3, 10_300_000)[1]
    _delay("DDP", starts_ns, sent_ns[-3:])

    print("  From a sync packet to the first edge, on each of three boards of 300 pixels, in ms:")
    for name, show in build.SHARED_SHOWS.items():
        delays_ms = (f"{_sync_delay_ns(pico, show, board) / 1e6:.2f}" for board in range(3))
        print(f"    {name}: {', '.join(delays_ms)}", flush=True)


def _sync_delay_ns(pico: PicoW, show: build.SharedShow, board: int) -> int:
    """The one emulated board is each of the three in turn, and gets the whole show."""
    picture = random.Random(board).randbytes(2700)
    pico.run(f"use(1, 300, stream.{show.source(board)})", exact=False)
    pico.edges[0].clear()
    _go(pico, "run(16)")
    time_ns = pico.now_ns
    for packet in show.packets(picture, 0):
        time_ns += _AIR_NS
        at(pico, time_ns, partial(pico.deliver, show.port, packet))
    sync_ns = time_ns + 3 * _AIR_NS  # long enough for a board that does not wait to show it
    at(pico, sync_ns, partial(pico.deliver, show.port, show.sync))
    pico.finish()
    [start_ns] = _starts_ns(pico, 0, [picture[900 * board : 900 * board + 900]])
    return start_ns - sync_ns


def _rate(label: str, pico: Pico, lanes: int, n: int, send: Send) -> None:
    _play(pico, "allocated(38)", lanes, n, send, 1)  # the first frame may allocate
    code = f"allocated({(_FRAMES * _FRAME_NS) // 1_000_000 + 5})"
    allocated, starts_ns = _play(pico, code, lanes, n, send, _FRAMES)
    fps = (_FRAMES - 1) * 1e9 / (starts_ns[-1] - starts_ns[0])
    print(
        f"  {label}: {lanes} x {n} pixels at {fps:.1f} frames/s, {fps * lanes * n:,.0f} pixels/s; "
        f"{int(allocated) / _FRAMES:.0f} bytes allocated a frame",
        flush=True,
    )


def _delay(label: str, starts_ns: Sequence[int], last_bytes_ns: Sequence[int]) -> None:
    worst_ns = max(start - sent for start, sent in zip(starts_ns, last_bytes_ns, strict=True))
    print(f"  {label}: 300 pixels start {worst_ns / 1e6:.2f} ms after the last byte", flush=True)


def _play(
    pico: Pico, code: str, lanes: int, n: int, send: Send, frames: int, frame_ns: int = _FRAME_NS
) -> tuple[str, list[int]]:
    """Send random pictures while `code` runs. Returns what it printed, and when each began."""
    pictures = [random.Random(seed).randbytes(3 * lanes * n) for seed in range(frames)]
    for edges in pico.edges.values():
        edges.clear()
    _go(pico, code)
    for number, picture in enumerate(pictures):
        at(pico, pico.now_ns + 1_300_000 + number * frame_ns, partial(send, picture))
    printed = pico.finish()
    for lane in range(lanes):
        parts = [picture[3 * n * lane : 3 * n * (lane + 1)] for picture in pictures]
        starts_ns = _starts_ns(pico, lane, parts)
    return printed, starts_ns


def _go(pico: Pico, code: str) -> None:
    pico.start(code, exact=False)
    while b"go" not in pico.from_board:
        if b"Traceback" in pico.from_board:
            pico.finish()
        pico.step()
    pico.from_board.clear()


def _starts_ns(pico: Pico, pin: int, pictures: Sequence[bytes]) -> list[int]:
    report = judge(pico.edges[pin], chips.get(_CHIP))
    if not report.in_spec or list(report.frames) != list(pictures):
        stats = pico.run("print(receiver.stats)", exact=False)
        raise RuntimeError(f"pin {pin} did not show each frame exactly and in spec: {stats}")
    return [round(start_ns) for start_ns in report.frame_starts_ns]


if __name__ == "__main__":
    main()
