"""A littlefs on flash whose power can be cut."""

import errno
import io
from contextlib import contextmanager

import pytest
from littlefs import LittleFS, UserContext
from rzled_tools.sim.modules import os as board_os

BLOCK_BYTES, BLOCKS = 4096, 8


class Flash(UserContext):
    """Keeps what it would hold after a cut in the middle of each write or erase, and at its end."""

    def __init__(self, image=None):
        super().__init__(BLOCK_BYTES * BLOCKS)
        self.buffer[:] = image or self.buffer
        self.cuts = []
        geometry = {"block_size": BLOCK_BYTES, "block_count": BLOCKS, "prog_size": 256}
        self.files = LittleFS(self, mount=image is None, **geometry)
        if image:
            self.files.mount()

    def prog(self, config, block, offset, data):
        return self._put(block * BLOCK_BYTES + offset, data)

    def erase(self, config, block):
        return self._put(block * BLOCK_BYTES, b"\xff" * BLOCK_BYTES)

    def _put(self, at, data):
        for size in 9, len(data) // 2, len(data):
            self.buffer[at : at + size] = data[:size]
            self.cuts.append(bytes(self.buffer))
        return 0

    @contextmanager
    def mounted(self):
        def stat(path):
            return (0,) * 6 + (self.files.stat(path).size,)

        def opened(path, mode):
            try:
                return self.files.open(path, mode)
            except FileNotFoundError:
                raise OSError(errno.ENOENT, path) from None

        with pytest.MonkeyPatch.context() as patch:
            patch.setattr(io, "open", opened)
            for name, function in {"rename": self.files.rename, "stat": stat}.items():
                patch.setitem(vars(board_os), name, function)
            yield
