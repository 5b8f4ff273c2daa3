"""Shows the newest frame that its sources have brought, and something else when they are silent."""

import gc

from .._checks import brief, check_number
from .._loading import load
from .._viper import const, micropython, object
from ._canvas import Canvas
from ._sources import Source
from ._stats import Stats, age

if False:
    from collections.abc import Iterator
    from typing import Any, Self

    from ._sources import Port

_LONGEST_POLL_US = const(50_000)
_IDLE_FRAME_MS = const(16)
_TIMEOUT_MS = const(2500)  # E1.31's, which also serves for the protocols that name none
_ARTNET_TIMEOUT_MS = const(10_000)  # its senders may repeat a still picture only every 4 s


class Receiver:
    """`outputs` is a Strip, Lanes, a lane, a segment or a Matrix, or a list joined end to start."""

    def __init__(
        self,
        outputs: "Any",
        *sources: Source,
        timeout_ms: "float | str | None" = "auto",
        idle: "Iterator[object] | None" = None,
    ) -> None:
        # Imported here, so that the package, and with it the parsers, needs no board.
        import _thread

        import utime

        clock: Any = utime
        self._ticks_ms, self._ticks_us = clock.ticks_ms, clock.ticks_us
        self._outputs, parts = _outputs_and_parts(outputs)
        self._sources = _checked_sources(sources)
        if timeout_ms not in (None, "auto"):
            timeout_ms = int(check_number("timeout_ms", timeout_ms, 1, 86_400_000))
        if idle is not None and not hasattr(idle, "__next__"):
            raise TypeError(
                "idle must be an effect such as effects.ocean(strip), not " + brief(idle)
            )
        self._timeout_ms: Any = timeout_ms
        self._idle = idle
        self._light: Any = idle if hasattr(idle, "dim_stream") else None
        self.stats = Stats(sources)
        self._canvas = Canvas(parts, self.stats)

        # show() would wait for the wire, and packets would be lost meanwhile. It is called an
        # eighth of a frame early, so that it encodes while the frame before ends.
        self._gap_us = int(875_000 / min(output.timing.fps for output in self._outputs))
        self._idle_gap_ms = max(_IDLE_FRAME_MS, self._gap_us // 1000)
        self._polled_us = self._ticks_us()
        self._shown_us = self._polled_us - self._gap_us
        self._streamed_ms = self._drawn_ms = self._ticks_ms()
        self._is_live = idle is None

        self._lock = _thread.allocate_lock()
        self._is_closed = False
        self._ports: list[Port] = []
        self._open_ports()

    def poll(self) -> bool:
        """Take what has come, and show a frame if one is complete. Returns whether it did."""
        self._check_open()
        return self._poll()

    def run(self) -> None:
        """Poll until Ctrl-C or close(). The ports are free afterwards, until the next poll."""
        from umachine import idle

        self._check_open()
        try:
            while not self._is_closed:
                if not self._alone(Receiver._step, 0):
                    idle()
        finally:
            self._alone(Receiver._close_ports, None)

    async def run_async(self) -> None:
        """Like run(), until it is cancelled or the receiver closed."""
        import asyncio

        self._check_open()
        try:
            while not self._is_closed:
                await asyncio.sleep_ms(0 if self._poll() else 1)
        finally:
            self._alone(Receiver._close_ports, None)

    def close(self) -> None:
        """Free the ports, and end run(). The outputs stay open and the LEDs lit."""
        self._is_closed = True
        self._alone(Receiver._close_ports, None)

    def __enter__(self) -> "Self":
        return self

    def __exit__(self, *args: object) -> None:
        self.close()

    def _check_open(self) -> None:
        if self._is_closed:
            raise ValueError("the receiver is closed")

    def _poll(self) -> bool:
        is_shown = self._alone(Receiver._step, age(self._ticks_us(), self._polled_us))
        self._polled_us = self._ticks_us()
        return is_shown

    @micropython.viper
    def _alone(self, action: object, argument: object) -> object:
        """Do it, unless a callback or the other core has come upon a poll that is under way."""
        is_ours = self._lock.acquire(False)
        try:
            is_done = is_ours and action(self, argument)
        finally:
            if is_ours:  # Ctrl-C cannot come at this jump, as the code is viper
                self._lock.release()
        if is_ours and self._is_closed and self._ports:  # close() came meanwhile
            self._alone(Receiver._close_ports, None)
        return is_done

    def _open_ports(self) -> None:
        gc.collect()  # frees the sockets of a receiver that was dropped, and room for the frames
        try:
            for source in self._sources:
                self._ports.append(source.open(self._canvas, self.stats))
        except BaseException:
            self._close_ports()
            raise

    def _close_ports(self, _: object = None) -> None:
        while self._ports:
            self._ports.pop().close()

    def _step(self, away_us: int) -> bool:
        """Receive until nothing waits, or a frame can be shown.

        What piled up while the caller was away is stale. So for as long as it was away, a frame
        is passed over if more is waiting behind it.
        """
        if not self._ports:
            self._open_ports()
        canvas, started_us, has_more = self._canvas, self._ticks_us(), True
        while has_more:
            has_more = False
            for port in self._ports:
                has_more = port.receive() or has_more
            now_us = self._ticks_us()
            spent_us = age(now_us, started_us)
            has_more = has_more and spent_us < _LONGEST_POLL_US
            if canvas.unshown and (spent_us >= away_us or not has_more):  # noqa: SIM102
                if age(now_us, self._shown_us) >= self._gap_us:
                    if self._light:
                        self._light.dim_stream()
                    self._show()
                    self._streamed_ms = self._drawn_ms = self._ticks_ms()
                    self.stats.count_frame(canvas.unshown, self._streamed_ms)
                    canvas.unshown, self._is_live = None, True
                    return True
        if not canvas.unshown:
            self._fill_silence()
        return False

    def _fill_silence(self) -> None:
        now_ms = self._ticks_ms()
        silence_ms = age(now_ms, self._streamed_ms)
        if self._is_live and self._has_timed_out(silence_ms):
            self._is_live = False
            if self._light:
                self._light.come_back()
            self._canvas.blank()
            self._draw_idle()
            self._show()
        elif self._idle is None or age(now_ms, self._drawn_ms) < self._idle_gap_ms:
            return
        elif self._is_live:
            if self._light and self._light.dim_paused_stream(silence_ms):
                self._show()
        elif self._draw_idle():
            self._show()
        self._drawn_ms = now_ms

    def _has_timed_out(self, silence_ms: int) -> bool:
        timeout_ms = self._timeout_ms
        if timeout_ms == "auto":
            timeout_ms = _ARTNET_TIMEOUT_MS if self.stats.protocol == "Art-Net" else _TIMEOUT_MS
        return timeout_ms is not None and silence_ms >= timeout_ms

    def _draw_idle(self) -> bool:
        """Whether that needs showing."""
        try:
            if self._idle is not None:
                next(self._idle)
        except StopIteration:
            self._idle = None
            self._canvas.blank()
        return not (self._light and self._light.is_resting)

    def _show(self) -> None:
        for output in self._outputs:
            output.show()
            if output is self._outputs[0]:
                self._shown_us = self._ticks_us()


def _outputs_and_parts(targets: "Any") -> "tuple[list[Any], list[Any]]":
    """What is to be shown, each once, and the Canvas's parts."""
    targets = targets if isinstance(targets, (list, tuple)) else [targets]
    if not targets:
        raise ValueError("outputs is empty; it must hold at least one Strip or Lanes")
    outputs, parts = [], []
    for target in targets:
        output: Any = None
        if hasattr(target, "show_async"):
            output, part = target, (target.buf, len(target.order))
        elif hasattr(target, "spans") or hasattr(target, "segment"):
            mapping = load(_import_mapping)(target)
            output, part = mapping.output, mapping
        if output is None:
            raise TypeError(
                "outputs must be a Strip, Lanes, a lane, a segment, a Matrix or a list of them,"
                " not " + brief(target)
            )
        output.check_open()
        parts.append(part)
        if output not in outputs:
            outputs.append(output)
    return outputs, parts


def _import_mapping() -> "Any":
    try:
        from .._drawing import scatter_thumb
    except (ImportError, SyntaxError):
        from .._drawing import scatter
    from .._drawing.mapping import Mapping

    return Mapping


def _checked_sources(sources: "tuple[Source, ...]") -> "tuple[Source, ...]":
    if not sources:
        raise ValueError("a Receiver needs at least one source, such as stream.Usb()")
    for source in sources:
        if not isinstance(source, Source):
            raise TypeError(
                "a source must be such as stream.Usb() or stream.Ddp(), not " + brief(source)
            )
    names = [repr(source) for source in sources]
    for name in names:
        if names.count(name) > 1:
            raise ValueError("%s is given twice" % name)
    return sources
