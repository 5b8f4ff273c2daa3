"""The stream's parsers on their own, with no board, port or socket."""

from rzled._pixels.pixels import Pixels
from rzled.stream._artnet import ArtNetParser
from rzled.stream._ddp import DdpDecoder
from rzled.stream._e131 import E131Parser
from rzled.stream._frames import FrameSink, Stats
from rzled.stream._serial import SerialParser


class Screen(FrameSink):
    """A parser, the frames that it has completed, and a clock. Each shape is (pixels, width)."""

    def __init__(self, parser, shapes, *options):
        shapes = [(shapes, 3)] if isinstance(shapes, int) else shapes
        self.buffers = [bytearray(n * width) for n, width in shapes]
        self.stats, self.frames, self.now_ms = Stats(), [], 0
        pairs = zip(self.buffers, shapes, strict=True)
        super().__init__([Pixels(memoryview(b), width) for b, (_, width) in pairs], self.stats)
        self.parser = parser(self, self.stats, *options)

    def take(self, *frame):
        super().take(*frame)
        self.frames.append(b"".join(self.buffers))
        self.protocol, self.unshown = self.unshown, None

    def send(self, *packets):
        return [self.parser.feed(packet, len(packet), self.now_ms) for packet in packets]

    def wait(self, duration_ms):
        self.now_ms += duration_ms
        return self.parser.wait(self.now_ms)

    @property
    def faults(self):
        return self.stats.faults


def serial_screen(shapes):
    return Screen(SerialParser, shapes)


def ddp_screen(shapes, offset=0):
    return Screen(DdpDecoder, shapes, offset)


def e131_screen(shapes, universe=1, channels=510, sync=None):
    return Screen(E131Parser, shapes, universe, channels, sync)


def artnet_screen(shapes, universe=0, channels=510):
    return Screen(ArtNetParser, shapes, universe, channels)
