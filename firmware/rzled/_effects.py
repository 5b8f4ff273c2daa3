"""Drawing on a whole run of pixels in viper kernels. Given ints, nothing here allocates."""

from array import array

from ._checks import check_int, check_number
from ._pixels import Pixels
from ._viper import const, micropython, object, ptr8, ptr32

if False:
    from ._pixels import Colour

# A hue is a sixth of the circle, then 24 bits of the way through it.
_CIRCLE = const(6 << 24)
_DEGREE = const(_CIRCLE // 360)
_MAX_SPAN_DEG = const(3600)  # times _DEGREE, still a small int

# Room to parse a gradient's ends, for three channels and for four.
_ENDS = Pixels(memoryview(bytearray(6)), 3), Pixels(memoryview(bytearray(8)), 4)
_hsv_pixel = bytearray(3)
_job = array("I", (0, 0, 0, 0))  # hue, its step a pixel, saturation, value


def hsv(hue_deg: float, saturation: int = 255, value: int = 255) -> int:
    """The colour as 0xRRGGBB. Red is at 0 degrees, green at 120, blue at 240; hues wrap."""
    _plan_hues(hue_deg, saturation, value)
    pixel = _hsv_pixel
    _hues(pixel, _job, 0, 3, 1, 3)
    return pixel[0] << 16 | pixel[1] << 8 | pixel[2]


def rainbow(pixels: Pixels, hue_deg: float, span_deg: float, saturation: int, value: int) -> None:
    check_number("span_deg", span_deg, -_MAX_SPAN_DEG, _MAX_SPAN_DEG)
    _plan_hues(hue_deg, saturation, value)
    places = pixels._places
    _job[1] = int(span_deg * _DEGREE) // len(places) % _CIRCLE
    _hues(pixels._buf, _job, places.start, places.step, len(places), pixels._channels)


def gradient(pixels: Pixels, first: "Colour", last: "Colour") -> None:
    ends = _ENDS[pixels._channels - 3]
    ends[int(pixels._reverse)] = first
    ends[int(not pixels._reverse)] = last
    if len(pixels) == 1:
        pixels[0] = first
    else:
        _blend(pixels._buf, ends._buf, len(pixels), pixels._channels)


def fade(pixels: Pixels, amount: int) -> None:
    _multiply(pixels._buf, len(pixels._buf), 256 - check_int("amount", amount, 0, 255))


def rotate(pixels: Pixels, steps: int) -> None:
    if not isinstance(steps, int):
        raise TypeError("steps must be an int, not %r" % (steps,))
    buf, channels = pixels._buf, pixels._channels
    split = (steps if pixels._reverse else -steps) % len(pixels) * channels
    if split:
        _mirror(buf, 0, split)
        _mirror(buf, split, len(buf))
        _mirror(buf, 0, len(buf))


def _plan_hues(hue_deg: float, saturation: int, value: int) -> None:
    if not isinstance(hue_deg, int):
        check_number("hue_deg", hue_deg, -1e9, 1e9)
    _job[0] = int(hue_deg % 360 * _DEGREE) % _CIRCLE
    _job[2] = check_int("saturation", saturation, 0, 255)
    _job[3] = check_int("value", value, 0, 255)


@micropython.viper
def _hues(pixels: ptr8, job: ptr32, at: int, step: int, n: int, channels: int) -> object:
    hue = job[0]
    hue_step = job[1]
    top = job[3]
    chroma = (top * job[2] + 127) // 255
    floor = top - chroma
    while n:
        sixth = hue >> 24
        ramp = (chroma * (hue >> 8 & 0xFFFF) + 0x8000) >> 16
        # Each third of the circle fades from one channel to the next, and leaves the last low.
        leaving = sixth >> 1
        coming = leaving + 1 if leaving < 2 else 0
        pixels[at + leaving] = top - ramp if sixth & 1 else top
        pixels[at + coming] = top if sixth & 1 else floor + ramp
        pixels[at + 3 - leaving - coming] = floor
        if channels == 4:
            pixels[at + 3] = 0
        hue += hue_step
        if hue >= _CIRCLE:
            hue -= _CIRCLE
        at += step
        n -= 1


@micropython.viper
def _blend(pixels: ptr8, ends: ptr8, n: int, channels: int) -> object:
    for channel in range(channels):
        level = (ends[channel] << 20) + 0x80000
        step = ((ends[channels + channel] - ends[channel]) << 20) // (n - 1)
        at = channel
        while at < n * channels:
            pixels[at] = level >> 20 & 255
            level += step
            at += channels


@micropython.viper
def _multiply(pixels: ptr8, size: int, factor: int) -> object:
    while size:
        size -= 1
        pixels[size] = pixels[size] * factor >> 8


@micropython.viper
def _mirror(pixels: ptr8, start: int, stop: int) -> object:
    stop -= 1
    while start < stop:
        value = pixels[start]
        pixels[start] = pixels[stop]
        pixels[stop] = value
        start += 1
        stop -= 1
