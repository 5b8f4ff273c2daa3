"""Runs a script on a simulated board, with a chain of LEDs on each pin that sends data."""

import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from rzled import chips
from rzled.chips import Chip

from ..sim import Board
from ..sim.errors import Stop
from ..sim.hardware.gpio import PIO0, Levels, Times
from ..sim.tracebacks import print_error
from ..wire import VcdWriter
from .discovery import Grid, Wiring, rzled_wiring, watching_matrices
from .output import Output, Pixels
from .panels import Panel, arrange, plain_grid

_LOOK_NS = 20_000_000  # how often the chains catch up with the pins
_IDLE_LOOK_NS = 100_000_000
_LONGEST_DRAIN_MS = 2000


@dataclass(frozen=True)
class Options:
    model: str = "pico"
    seconds: float | None = None
    frames: int | None = None
    chip: Chip | None = None
    matrix: tuple[int, int] | None = None
    serpentine: bool = False


class Session:
    """Callbacks: `before_change(time_ns)` as LEDs are about to change, `on_look()` regularly."""

    def __init__(self, options: Options, vcd: VcdWriter | None = None) -> None:
        self.options, self._vcd = options, vcd
        self.outputs: list[Output] = []
        self.shown: dict[int, tuple[Output, Pixels]] = {}
        self.peak_ma = 0.0
        self.script_failed = False
        self.before_change: Callable[[float], None] = lambda time_ns: None
        self.on_look: Callable[[], None] = lambda: None
        self._board = Board(options.model, keep_edges=False)
        self._runtime = self._board._runtime
        self._soc, self._cpu = self._runtime.soc, self._runtime.cpu
        self._soc.gpio.listeners.append(self._take_edges)
        self._by_pin: dict[int, Output] = {}
        self._latches: list[tuple[float, Output, Pixels]] = []
        self._currents_ma: dict[int, float] = {}
        self._grids: dict[tuple[int, int], Grid] = {}
        self._own_error: Exception | None = None
        self._edges_came = self._interrupted = False

    @property
    def now_ns(self) -> int:
        return self._board.now_ns

    def panels(self) -> list[Panel]:
        grids = list(self._grids.values())
        if self.options.matrix:
            shape = (*self.options.matrix, self.options.serpentine)
            grids = [plain_grid(pin, *shape) for pin in self.shown]
        return arrange(self.shown, grids)

    def run(self, script: Path) -> None:
        with self._board, self._ctrl_c_stops(), watching_matrices(self._soc.ram, self._note_grid):
            self._cpu.outside.add(_LOOK_NS, self._look)
            try:
                self._board.run(script, self.options.seconds)
            except SystemExit:
                pass  # on a board, this just ends the script
            except KeyboardInterrupt:
                self._interrupted = True
            except Exception as error:
                self._fail(error)
            try:
                self._run_on()
            except Exception as error:
                self._fail(error)
            if self._own_error:
                raise self._own_error
            self.script_failed |= self._cpu.callback_errors > 0
            self._catch_up()

    def _note_grid(self, grid: Grid) -> None:
        self._grids[grid.first_pixel] = grid  # a new view of the same LEDs replaces the old

    def _fail(self, error: Exception) -> None:
        if isinstance(error, BrokenPipeError):
            raise error
        self.script_failed = True
        print_error(error)

    def _run_on(self) -> None:
        """As at the REPL, timers and hardware carry on once the script has ended."""
        end_ns = None if self.options.seconds is None else round(self.options.seconds * 1e9)

        def may_go_on() -> bool:
            return not self._interrupted and (end_ns is None or self.now_ns < end_ns)

        def step(duration_ns: int) -> None:
            self._cpu.spend(min(duration_ns, end_ns - self.now_ns) if end_ns else duration_ns)

        with suppress(Stop):
            while may_go_on() and not (self.script_failed or self._has_enough()):
                if self._soc.scheduler.idle and not self._cpu.timers.heap:
                    break
                step(1_000_000)
        self._runtime.end_program()
        self._cpu.outside.cancel(self._look)
        with suppress(Stop):  # frames already on the wire arrive, and latch
            for _ in range(_LONGEST_DRAIN_MS):
                if not may_go_on():
                    break
                step(1_000_000)
                self._catch_up()
                if not any(output.is_latching(self.now_ns) for output in self.outputs):
                    break

    def _has_enough(self) -> bool:
        most = self.options.frames
        return any(
            output.lacks_resets or (most is not None and output.frames >= most)
            for output in self.outputs
        )

    def _look(self) -> None:
        try:
            self._catch_up()
            self.on_look()
        except Exception as error:
            # Ours, such as a full disk: the script must neither catch it nor be blamed.
            self._own_error, self._interrupted = error, True
            self._cpu.stop()
        self._cpu.outside.add(
            self.now_ns + (_LOOK_NS if self._edges_came else _IDLE_LOOK_NS), self._look
        )
        self._edges_came = False
        if self._has_enough():
            self._cpu.stop()

    def _catch_up(self) -> None:
        self._soc.gpio.flush()
        for output in self.outputs:
            output.chain.advance(self._soc.clock.settled_ns + min(0, output.wiring.skew_ns))
        for time_ns, output, pixels in sorted(self._latches, key=lambda latch: latch[0]):
            self.before_change(time_ns)
            self.shown[output.pin] = output, pixels
            self._currents_ma[output.pin] = output.current_ma(pixels)
            self.peak_ma = max(self.peak_ma, sum(self._currents_ma.values()))
        self._latches.clear()

    def _take_edges(self, pin: int, times_ns: Times, levels: Levels) -> None:
        output, count = self._output_on(pin), len(levels)
        if output:
            self._edges_came = True
            count = output.feed(times_ns, levels)
        if self._vcd:
            self._vcd.feed(pin, times_ns[:count], levels[:count])

    def _output_on(self, pin: int) -> Output | None:
        """None for a pin that Python itself toggles, such as the board's own LED."""
        chip, output = self.options.chip, self._by_pin.get(pin)
        if wiring := rzled_wiring(pin):
            wiring = replace(wiring, chip=chip) if chip else wiring
        elif output:
            return output
        elif self._soc.gpio.ctrl[pin] & 31 in range(PIO0, PIO0 + 3) or (
            pin in self._runtime.bitstream_pins
        ):
            chip = chip or chips.get("COMMON")
            wiring = Wiring(chip, chip.order)
        else:
            return None
        output = next((out for out in self.outputs if (out.pin, out.wiring) == (pin, wiring)), None)
        if output is None:
            output = Output(
                pin, wiring, self.options.frames, lambda *latch: self._latches.append(latch)
            )
            self.outputs.append(output)
        self._by_pin[pin] = output
        return output

    @contextmanager
    def _ctrl_c_stops(self) -> Iterator[None]:
        """The first Ctrl-C waits for a tidy moment. A second one does not."""

        def interrupt(*_: object) -> None:
            if self._interrupted:
                raise KeyboardInterrupt
            self._interrupted = self._cpu.stopping = True

        if threading.current_thread() is not threading.main_thread():
            yield
            return
        before = signal.signal(signal.SIGINT, interrupt)
        try:
            yield
        finally:
            signal.signal(signal.SIGINT, before)
