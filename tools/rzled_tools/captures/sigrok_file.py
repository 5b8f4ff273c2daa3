"""sigrok's session files (.sr): a zip of an INI file and raw samples."""

import configparser
import re
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np

from .capture import Block, Capture, CaptureError, Trace, check_size, parse_hz

_BLOCK_SAMPLES = 1 << 20
_MAX_METADATA_BYTES = 1 << 20
_MAX_SAMPLE_BYTES = 32


class SigrokCapture(Capture):
    def __init__(self, path: Path, sample_hz: float | None) -> None:
        self._path = path
        with self._archive() as archive:
            members = archive.infolist()
            check_size(sum(member.file_size for member in members), "unpacked, the file has")
            # zipfile cannot unpack the other methods a bounded piece at a time.
            if {m.compress_type for m in members} - {zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED}:
                raise CaptureError("the zip is not packed with deflate, as sigrok packs it")
            device = _device_section(archive)
        self._parts = _sample_parts(members, device.get("capturefile", "logic-1"))

        sample_hz = sample_hz or parse_hz(device.get("samplerate", ""))
        if not sample_hz:
            raise CaptureError("its metadata has no usable samplerate; give --sample-rate")
        self._period_ns = 1e9 / sample_hz

        unit = device.get("unitsize", "1")
        if not re.fullmatch("[0-9]{1,2}", unit) or not 1 <= int(unit) <= _MAX_SAMPLE_BYTES:
            raise CaptureError(f"its unitsize is {unit!r}, not 1 to {_MAX_SAMPLE_BYTES}")
        self._sample_bytes = int(unit)
        self._bits = [bit for bit in range(8 * int(unit)) if f"probe{bit + 1}" in device]
        super().__init__([device[f"probe{bit + 1}"] for bit in self._bits], self._period_ns)
        if not self.channels:
            raise CaptureError("its metadata names no logic channel")

    def read(self, wanted: list[int]) -> Iterator[Block]:
        total = sum(part.file_size for part in self._parts) // self._sample_bytes
        done = 0
        for raw in self._whole_samples():
            samples = np.frombuffer(raw, np.uint8).reshape(-1, self._sample_bytes)
            traces = {}
            for channel in wanted:
                byte, bit = divmod(self._bits[channel], 8)
                high = (samples[:, byte] & (1 << bit)) != 0
                rows = np.concatenate(([0], np.flatnonzero(high[1:] != high[:-1]) + 1))
                traces[channel] = Trace((rows + done) * self._period_ns, high[rows].view(np.uint8))
            done += len(samples)
            yield Block(traces, (done - 1) * self._period_ns, done / total)

    def _whole_samples(self) -> Iterator[bytes]:
        spare = b""
        with self._archive() as archive:
            for part in self._parts:
                with archive.open(part.filename) as file:
                    while piece := file.read(_BLOCK_SAMPLES):
                        raw = spare + piece
                        whole = len(raw) - len(raw) % self._sample_bytes
                        spare = raw[whole:]
                        if whole:
                            yield raw[:whole]

    @contextmanager
    def _archive(self) -> Iterator[zipfile.ZipFile]:
        try:
            with zipfile.ZipFile(self._path) as archive:
                yield archive
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, UnicodeError) as error:
            raise CaptureError(f"the zip is damaged or cut short ({error})") from error


def _device_section(archive: zipfile.ZipFile) -> dict[str, str]:
    names = archive.namelist()
    if "metadata" not in names:
        if "xl/workbook.xml" in names or "content.xml" in names:
            raise CaptureError("this is a spreadsheet; save it as CSV")
        raise CaptureError(
            "this zip has no 'metadata', so it is no sigrok session; unpack it,"
            " or export the capture from the analyser's program as CSV or VCD"
        )
    version = _small_text(archive, "version").strip() if "version" in names else "1"
    if version not in ("1", "2"):
        raise CaptureError(f"it is a version {version[:20]!r} session, not version 1 or 2")
    metadata = configparser.ConfigParser(interpolation=None, strict=False)
    try:
        metadata.read_string(_small_text(archive, "metadata"), "metadata")
        return dict(metadata.items("device 1"))
    except configparser.Error as error:
        raise CaptureError(f"its metadata is damaged: {str(error)[:200]}") from error


def _small_text(archive: zipfile.ZipFile, name: str) -> str:
    size_bytes = archive.getinfo(name).file_size
    if size_bytes > _MAX_METADATA_BYTES:
        raise CaptureError(
            f"its {name!r} has {size_bytes:,} bytes and the limit is {_MAX_METADATA_BYTES:,}"
        )
    with archive.open(name) as file:
        return file.read(_MAX_METADATA_BYTES).decode("utf-8-sig", "replace")


def _sample_parts(members: list[zipfile.ZipInfo], stem: str) -> list[zipfile.ZipInfo]:
    """Version 1 has one member, `stem`; version 2 has `stem-1`, `stem-2` and so on."""
    by_name = {member.filename: member for member in members}
    if stem in by_name:
        return [by_name[stem]]
    count = sum(bool(re.fullmatch(re.escape(stem) + r"-\d+", name)) for name in by_name)
    try:
        return [by_name[f"{stem}-{number}"] for number in range(1, max(count, 1) + 1)]
    except KeyError as error:
        raise CaptureError(f"the logic samples in {error} are missing") from None
