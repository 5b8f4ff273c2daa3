"""Real MicroPython on an emulated RP2040 (rp2040py), with cycle-exact pin edges.

rp2040py's own loop steps the PIO once per CPU instruction, which smears edges by about 40 ns.
`exact=True` steps it once per system clock instead, at 25 to 150 real seconds an emulated one.
A cycle always counts as 8 ns, whatever machine.freq() says.

rp2040py 0.3.6 has no second core and no flash-cache misses. Its autopull refills only at an
OUT, and its `pull(ifempty)` always pulls without autopull; rzled's programs depend on neither.
"""

import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

from littlefs import LittleFS
from rp2040py.boards import BoardSpec, FlashLayout
from rp2040py.device import MicroPythonDevice
from rp2040py.gpio_pin import GPIOPinState
from rp2040py.utils.fifo import FIFO

CYCLE_NS = 8
LAYOUT = FlashLayout(fs_start=0xA0000, fs_blockcount=352, fs_blocksize=4096)
_NEVER_DUE = 1 << 62
RAW_PROMPT = b"raw REPL; CTRL-B to exit\r\n>"

Edge = tuple[int, int]  # time in ns, level after the edge


class BoardError(Exception):
    """The code raised on the board; the message is its output and traceback."""


class Pico:
    """A board that boots `image` with `files` in its filesystem and records `pins`.

    With no files, the flash stays as the image wrote it. With `raw_repl=False` the board is
    left unbooted and untouched: drive it with `step()`, `to_board` and `from_board`.
    """

    def __init__(
        self,
        image: Path,
        files: Mapping[str, bytes] | None = None,
        pins: Iterable[int] = (),
        raw_repl: bool = True,
    ) -> None:
        with tempfile.TemporaryDirectory() as folder:
            filesystem = Path(folder, "fs.img")
            filesystem.write_bytes(_littlefs(files or {}))
            self._device: Any = MicroPythonDevice(
                board=BoardSpec(layout=LAYOUT, image=str(image)),
                filesystem=filesystem if files else None,
            )
        self.mcu = self._device.mcu
        self.mcu.core.pc = 0x10000000
        bus: Any = self.mcu.peripherals
        for page, pio in zip((0x50200, 0x50300), self.mcu.pio, strict=True):
            bus[page] = _JoiningPio(pio, self._on_pio_write)
        self._exact = False
        self.edges: dict[int, list[Edge]] = defaultdict(list)
        self.held_low: set[int] = set()  # pins that read low whatever drives them, as if shorted
        for pin in pins:
            self._probe(pin)
        self.from_board = bytearray()
        self.to_board = bytearray()
        self.connected = False
        self._device.cdc.on_serial_data = self.from_board.extend
        self._device.cdc.on_device_connected = lambda: setattr(self, "connected", True)
        self._waiting_read: tuple[int, int] | None = None
        self._serve_read: Any = self._device.cdc.usb.on_endpoint_read
        self._device.cdc.usb.on_endpoint_read = self._hold_empty_read
        if raw_repl:
            self.enter_raw_repl()

    @property
    def now_ns(self) -> int:
        return int(round(self.mcu.clock.nanos))  # noqa: RUF046

    def enter_raw_repl(self) -> None:
        self.to_board += b"\r\x03\x03\x01"
        self._until(RAW_PROMPT, exact=False)

    def run(self, code: str, exact: bool = True, limit_ms: int = 5000) -> str:
        """Run `code` and return what it printed."""
        self.start(code, exact)
        return self.finish(exact, limit_ms)

    def start(self, code: str, exact: bool = True) -> None:
        self.to_board += code.encode() + b"\x04"
        self._until(b"OK", exact)

    def finish(self, exact: bool = True, limit_ms: int = 5000) -> str:
        printed = self._until(b"\x04", exact, limit_ms)
        error = self._until(b"\x04>", exact, limit_ms)
        if error:
            raise BoardError(printed + error)
        return printed

    def soft_reset(self) -> None:
        self.to_board += b"\x04"
        self._until(RAW_PROMPT, exact=True)

    def step(self, exact: bool = True) -> None:
        """Pass on waiting serial input and run a short while."""
        cdc, simulator = self._device.cdc, self._device.simulator
        while self.connected and self.to_board and not cdc.tx_fifo.full:
            cdc.send_serial_byte(self.to_board.pop(0))
        if self._waiting_read and not cdc.tx_fifo.empty:
            read, self._waiting_read = self._waiting_read, None
            self._serve_read(*read)
        self._exact = exact
        if exact and any(pio.next_due_fp < _NEVER_DUE for pio in self.mcu.pio):
            self._step_exactly(2000)
        else:
            simulator.stopped = False
            simulator._execute_batch()

    def _on_pio_write(self) -> None:
        # The fast loop is exact too, as long as every state machine waits. A write may end that.
        if self._exact:
            self._device.simulator.stopped = True

    def _hold_empty_read(self, endpoint: int, size: int) -> None:
        # A real host is silent while it has nothing to send. rp2040py's sends an empty packet
        # every 10 us, whose interrupts would take a sixth of the CPU and keep it from sleeping.
        if endpoint and self._device.cdc.tx_fifo.empty:
            self._waiting_read = endpoint, size
        else:
            self._serve_read(endpoint, size)

    def _probe(self, pin: int) -> None:
        edges, pad = self.edges[pin], self.mcu.gpio[pin]

        def record(state: GPIOPinState, _previous: GPIOPinState) -> None:
            level = int(state == GPIOPinState.HIGH and pin not in self.held_low)
            if level != (edges[-1][1] if edges else 0):
                edges.append((self.now_ns, level))
            pad.set_input_value(bool(level))  # a pad reads back what it drives

        pad.add_listener(record)

    def _until(self, marker: bytes, exact: bool, limit_ms: int = 5000) -> str:
        deadline_ns = self.now_ns + limit_ms * 1_000_000
        while marker not in self.from_board:
            if self.now_ns > deadline_ns:
                raise TimeoutError(f"no {marker!r} in {limit_ms} ms; got {self.from_board!r}")
            self.step(exact)
        text, _, self.from_board[:] = bytes(self.from_board).partition(marker)
        return text.decode(errors="replace").replace("\r\n", "\n")

    def _step_exactly(self, instructions: int) -> None:
        core, clock = self.mcu.core, self.mcu.clock
        pio0, pio1 = self.mcu.pio
        execute, tick = core.execute_instruction, clock.tick
        for _ in range(instructions):
            asleep = core.waiting
            cycles = max(1, int(clock.nanos_to_next_alarm) // CYCLE_NS) if asleep else execute()
            while cycles:
                due_fp = min(pio0.next_due_fp - pio0.cycle_fp, pio1.next_due_fp - pio1.cycle_fp)
                step = cycles if due_fp >= cycles << 8 else max(1, -(-due_fp >> 8))
                tick(step * CYCLE_NS)
                pio0.advance(step)
                pio1.advance(step)
                cycles = 0 if asleep else cycles - step


class _JoiningPio:
    """Adds what rp2040py lacks: a change of the join bits empties and resizes the FIFOs."""

    def __init__(self, pio: Any, on_write: Callable[[], None]) -> None:
        self._pio = pio
        self._on_write = on_write
        self.read_uint32 = pio.read_uint32

    def write_uint32_atomic(self, offset: int, value: int, atomic_type: int) -> None:
        self._on_write()
        pio = self._pio
        before = [machine.shift_ctrl >> 30 for machine in pio.machines]
        pio.write_uint32_atomic(offset, value, atomic_type)
        for machine, old_join in zip(pio.machines, before, strict=True):
            join = machine.shift_ctrl >> 30
            if join != old_join:
                machine.tx_fifo = FIFO(8 if join == 1 else 4)
                machine.rx_fifo = FIFO(8 if join == 2 else 4)
                pio.rp2040.dma.set_dreq(pio.dreq_tx[machine.index])
                pio.rp2040.dma.clear_dreq(pio.dreq_rx[machine.index])


def _littlefs(files: Mapping[str, bytes]) -> bytes:
    fs = LittleFS(
        block_size=LAYOUT.fs_blocksize,
        block_count=LAYOUT.fs_blockcount,
        prog_size=256,
        disk_version=0x00020000,
    )
    for name, content in files.items():
        if "/" in name:
            fs.makedirs(name.rpartition("/")[0], exist_ok=True)
        with fs.open(name, "wb") as file:
            file.write(content)
    context: Any = fs.context
    return bytes(context.buffer)
