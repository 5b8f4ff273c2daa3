"""A file that Pillow reads, as frames of 8-bit sRGB with alpha, the right way up."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
from PIL import Image, ImageCms, ImageOps, UnidentifiedImageError
from PIL.PngImagePlugin import Blend, Disposal

from . import PictureError

MAX_PIXELS = 120_000_000  # in one frame; a phone's photo has 12 to 108 million
MAX_PIXELS_IN_ALL = 1_000_000_000

_ANIMATED_FORMATS = {"AVIF", "FLI", "GIF", "PNG", "WEBP"}
# Browsers, too, slow down a GIF that asks for 10 ms or less.
_USUAL_MS, _IGNORED_GIF_MS = 100, 10


@dataclass(frozen=True)
class Frame:
    image: Image.Image  # RGBA
    duration_ms: float


class Source:
    """Opening it reads only headers."""

    def __init__(self, path: Path) -> None:
        self.path = path
        with self._opened() as image:
            self.stored_size = image.size
            self._check_pixels(1)
            images = getattr(image, "n_frames", 1)
            # An APNG's first image may be only a stand-in, for viewers that cannot play it.
            self._first = int(bool(image.info.get("default_image")))
            self.count = images - self._first if image.format in _ANIMATED_FORMATS else 1
            self.has_other_pages = images > self._first + self.count or _has_second_ppm(path, image)
            self._check_pixels(self.count)

    def frames(self) -> Iterator[Frame]:
        """Each as it shows, over what those before it have left."""
        with self._opened() as image:
            is_apng = image.format == "PNG" and self.count > 1
            canvas = Image.new("RGBA", image.size if is_apng else (1, 1))
            for number in range(self._first, self._first + self.count):
                if image.format in _ANIMATED_FORMATS:
                    image.seek(number)
                rgba = _apng_frame(image, canvas) if is_apng else _as_rgba(image)
                duration_ms = image.info.get("duration") or _USUAL_MS
                if image.format == "GIF" and duration_ms <= _IGNORED_GIF_MS:
                    duration_ms = _USUAL_MS
                rgba.info = {"exif": image.getexif().tobytes()}
                yield Frame(ImageOps.exif_transpose(rgba), duration_ms)

    def _check_pixels(self, frames: int) -> None:
        width, height = self.stored_size
        if width * height > MAX_PIXELS or frames * width * height > MAX_PIXELS_IN_ALL:
            times = f" in each of {frames:,} frames" if frames > 1 else ""
            raise PictureError(
                f"{self.path} has {width:,} x {height:,} pixels{times}. The most is "
                f"{MAX_PIXELS:,} in a frame and {MAX_PIXELS_IN_ALL:,} in all, so shrink it first."
            )

    @contextmanager
    def _opened(self) -> Iterator[Image.Image]:
        try:
            # Given a name, Pillow maps the file, and then garbles a TIFF that lies on its side.
            with self.path.open("rb") as file, warnings.catch_warnings(action="ignore"):
                yield Image.open(file)
        except PictureError:
            raise
        except UnidentifiedImageError:
            raise PictureError(
                f"{self.path} is no picture that Pillow reads, such as a GIF, PNG, JPEG or WebP."
            ) from None
        except Image.DecompressionBombError:
            raise PictureError(
                f"{self.path} has over {MAX_PIXELS:,} pixels in a frame, so shrink it first."
            ) from None
        except Exception as error:  # Pillow's decoders raise many kinds for a damaged file
            cause = getattr(error, "strerror", None) or f"it is damaged or cut off ({error})"
            raise PictureError(f"Cannot read {self.path}: {cause}.") from None


def _has_second_ppm(path: Path, image: Image.Image) -> bool:
    """Pillow does not look beyond the first."""
    if image.format != "PPM" or image.mode != "RGB":
        return False
    with path.open("rb") as file:
        file.seek(image.tile[0][2] + 3 * image.width * image.height)  # type: ignore[attr-defined]
        return file.read(8).lstrip().startswith(b"P6")


def _apng_frame(image: Any, canvas: Image.Image) -> Image.Image:
    """Pillow's own blending darkens what is partly transparent, and spoils a later disposal."""
    box, disposal, blend = (image.info[key] for key in ("bbox", "disposal", "blend"))
    image.blend_op = Blend.OP_SOURCE
    part, before = _as_rgba(image).crop(box), canvas.crop(box)
    canvas.paste(Image.alpha_composite(before, part) if blend == Blend.OP_OVER else part, box)
    shown = canvas.copy()
    if disposal != Disposal.OP_NONE:
        canvas.paste(before if disposal == Disposal.OP_PREVIOUS else 0, box)
    return shown


def _as_rgba(image: Image.Image) -> Image.Image:
    image.load()
    if image.mode.startswith(("I", "F")):
        return _deep_grey_as_rgba(image)
    rgba = image.convert("RGB" if image.mode == "LAB" else "RGBA").convert("RGBA")
    if profile := image.info.get("icc_profile"):
        colours = image if image.mode == "CMYK" else rgba.convert("RGB")
        try:
            own, srgb = (
                ImageCms.ImageCmsProfile(io.BytesIO(profile)),
                ImageCms.createProfile("sRGB"),
            )
            converted = ImageCms.profileToProfile(colours, own, srgb, outputMode="RGB")
        except (OSError, ImageCms.PyCMSError):
            return rgba  # as a browser shows a picture whose profile does not suit it
        assert converted
        converted.putalpha(rgba.getchannel("A"))
        return converted
    return rgba


def _deep_grey_as_rgba(image: Image.Image) -> Image.Image:
    """Pillow would cut these off at 255."""
    values = np.nan_to_num(np.asarray(image, np.float32))
    if image.mode.startswith("I;16") or (image.mode == "I" and image.format != "TIFF"):
        white = 65535.0
    else:  # nothing says what white is
        top = float(values.max())
        white = next((white for white in (1.0, 255.0, 65535.0) if top <= white), top)
    grey = Image.fromarray(np.rint(values.clip(0, white) * (255 / white)).astype(np.uint8))
    is_opaque = values != image.info.get("transparency", np.nan)
    return Image.merge("RGBA", [grey, grey, grey, Image.fromarray(is_opaque * np.uint8(255))])
