"""A stand-in for a MicroPython board's raw REPL, on a loopback socket, for real mpremote.

CPython runs what it is sent, with a folder for the board's filesystem, or else a real littlefs.
"""

import builtins
import errno
import io
import os
import socket
import threading
from contextlib import contextmanager, suppress
from functools import partial
from types import SimpleNamespace

from littlefs import LittleFS, LittleFSError

BANNER = b"raw REPL; CTRL-B to exit\r\n>"
MODULES = "asyncio/core  machine\nplasma        sys  time\nPlus any modules on the filesystem"


def mpy_word(arch=4, version=6, native_version=3):
    return arch << 10 | native_version << 8 | version


def _send(client, data):
    client.sendall(data)
    if hasattr(socket, "TCP_QUICKACK"):  # else a delayed ACK holds up each command for 40 ms
        client.setsockopt(socket.IPPROTO_TCP, socket.TCP_QUICKACK, 1)


def _no_littlefs(*_, **__):
    raise OSError(errno.ENODEV, "the files are in a folder of the PC")


_VFS = SimpleNamespace(VfsLfs2=_no_littlefs)


@contextmanager
def _as_os_error():
    try:
        yield
    except LittleFSError as error:
        raise OSError(-error.code, error.name) from None


class LittleFlash:
    """A littlefs with MicroPython's settings, behind MicroPython's `os` and `open`."""

    def __init__(self, blocks):
        self.blocks = blocks
        self.fs = LittleFS(
            block_size=4096, block_count=blocks, read_size=32, prog_size=256, cache_size=1024
        )
        for name in ("mkdir", "remove", "rmdir", "rename", "stat"):
            setattr(self, name, _as_os_error()(getattr(self.fs, name)))

    @_as_os_error()
    def ilistdir(self, folder):
        entries = self.fs.scandir(folder)
        return [(e.name, 0x4000 if e.type == e.TYPE_DIR else 0x8000, 0, e.size) for e in entries]

    def statvfs(self, _):
        counted_twice = 2 * sum(len(folders) for _, folders, _ in self.fs.walk("/"))
        return 4096, 4096, self.blocks, self.blocks - self.fs.used_block_count - counted_twice

    def open(self, path, mode):
        file = self.fs.open(path, mode, buffering=0)
        if "r" in mode:
            return file
        return SimpleNamespace(write=_as_os_error()(file.write), close=_as_os_error()(file.close))


class FakeBoard:
    def __init__(self, root):
        self.root = root
        self.platform = "rp2"
        self.path = ["", ".frozen", "/lib"]
        self.implementation = SimpleNamespace(
            name="micropython", version=(1, 28, 0, ""), _mpy=mpy_word(), _machine="Fake Pico"
        )
        self.before_command = lambda code: code  # may change it, or raise as the board or link
        self.chatter = b""  # what a timer prints during each command
        self.silent = False
        self.boot_py_hangs = False
        self.stream_swallows = 0  # so many Ctrl-Cs count as pixels
        self.usb_drops = 0  # so many soft resets take the board off USB
        self.ignores_case = False  # as FAT does
        self.missing_modules = set()
        self.frozen = {}  # sources, by their paths in the firmware
        self.littlefs = None  # a LittleFlash, to use in place of the folder
        self.statvfs = 4096, 4096, 352, 300  # of the folder; with fewer than 352 blocks it is FAT
        self.mem32 = {}  # what was written to registers since the last soft reset
        self.registers_at_resets = []
        self.restarts = 0
        self._raw = False
        self._server = socket.create_server(("127.0.0.1", 0))
        self.url = f"socket://127.0.0.1:{self._server.getsockname()[1]}"
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    def close(self):
        with suppress(OSError):
            self._server.shutdown(socket.SHUT_RDWR)
        self._server.close()
        self._thread.join(timeout=1)

    def put(self, path, content):
        (self.root / path).parent.mkdir(parents=True, exist_ok=True)
        (self.root / path).write_bytes(content)

    @property
    def files(self):
        paths = filter(os.path.isfile, self.root.rglob("*"))
        return {path.relative_to(self.root).as_posix(): path.read_bytes() for path in paths}

    @property
    def contents(self):
        """The files but for rzled's manifest."""
        return {path: data for path, data in self.files.items() if path != "lib/rzled/.manifest"}

    @property
    def folders(self):
        paths = filter(os.path.isdir, self.root.rglob("*"))
        return {path.relative_to(self.root).as_posix() for path in paths}

    def _serve(self):
        with suppress(OSError):
            while True:
                client = self._server.accept()[0]
                client.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
                with client, client.makefile("rb") as incoming, suppress(ConnectionError):
                    self._repl(incoming, partial(_send, client))

    def _repl(self, incoming, send):
        line, names, streaming = b"", {}, bool(self.stream_swallows)
        while key := incoming.read(1):
            if streaming and key == b"\x03":
                streaming = self.stream_swallows > 0
                self.stream_swallows -= streaming
            if self.silent or streaming:
                continue
            if key in b"\x01\x02":
                self._raw, line = key == b"\x01", b""
                send(BANNER if self._raw else b">>> ")
            elif key == b"\x04" and line:
                send(b"OK" + self._execute(line.decode(), names))
                line = b""
            elif key == b"\x04":
                self.restarts += not self._raw
                self.registers_at_resets.append(self.mem32)
                self.mem32 = {}
                if self.usb_drops:
                    self.usb_drops -= 1
                    return
                prompt = BANNER if self._raw and not self.boot_py_hangs else b""
                send(b"MPY: soft reboot\r\n" + prompt)
            elif key == b"\x05":  # raw paste, with a window that never runs out
                incoming.read(2)
                send(b"R\x01\xff\xff")
                code = bytearray()
                while (byte := incoming.read(1)) not in b"\x04":
                    code += byte
                send(b"\x04" + self._execute(code.decode(), names))
            else:
                line += key

    def _execute(self, code, names):
        printed, error = io.StringIO(), ""
        flash = SimpleNamespace(ioctl=lambda *_: self.littlefs.blocks if self.littlefs else 352)
        modules = {"os": self.littlefs or self._os(), "sys": self, "machine": self, "vfs": _VFS}
        modules["rp2"] = SimpleNamespace(Flash=lambda: flash)

        def import_module(name, *_):
            if name in self.missing_modules:
                raise ImportError(name)
            if source := self.frozen.get(f"{self.path[0]}/{name}.py".removeprefix(".frozen/")):
                exec(source, vars(module := SimpleNamespace()))
                return module
            return modules.get(name) or __import__(name)

        names["__builtins__"] = vars(builtins) | {
            "open": self.littlefs.open if self.littlefs else self._open,
            "print": partial(print, file=printed),
            "help": lambda _: print(*(path[:-3] for path in self.frozen), MODULES, file=printed),
            "__import__": import_module,
        }
        try:
            exec(self.before_command(code), names)
        except ConnectionError:
            raise
        except Exception as raised:
            detail = raised.errno if isinstance(raised, OSError) else raised
            kind = "OSError" if isinstance(raised, OSError) else type(raised).__name__
            error = f"Traceback (most recent call last):\r\n{kind}: {detail}\r\n"
        return self.chatter + f"{printed.getvalue()}\x04{error}\x04>".encode()

    def _path(self, path):
        found = self.root
        for name in filter(None, path.split("/")):
            others = found.iterdir() if self.ignores_case and found.is_dir() else ()
            found = next((p for p in others if p.name.lower() == name.lower()), found / name)
        return found

    def _open(self, path, mode):
        return self._path(path).open(mode, buffering=0)

    def _os(self):
        return SimpleNamespace(
            ilistdir=lambda at: [
                (p.name, p.stat().st_mode, 0, p.stat().st_size) for p in self._path(at).iterdir()
            ],
            statvfs=lambda _: self.statvfs,
            mkdir=lambda path: self._path(path).mkdir(),
            remove=lambda path: self._path(path).unlink(),
            rmdir=lambda path: self._path(path).rmdir(),
            stat=lambda path: tuple(self._path(path).stat()),
            rename=lambda old, new: self._path(old).replace(self._path(new)),
        )
