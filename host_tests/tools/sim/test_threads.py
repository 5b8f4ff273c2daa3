"""The second core, soft callbacks and Ctrl-C."""

import sys

import pytest
from rzled_tools.sim import Board, Hang


def test_the_cores_interleave_in_virtual_time(rzled_board):
    import _thread
    import time

    log = []

    def tick(period_ms, count):
        for _ in range(count):
            time.sleep_ms(period_ms)
            log.append((_thread.get_ident(), time.ticks_ms()))

    assert _thread.start_new_thread(tick, (3,), {"count": 2}) == 2
    with pytest.raises(OSError, match="core1 in use"):
        _thread.start_new_thread(tick, (1, 1))
    tick(4, 2)
    assert log == [(2, 3), (1, 4), (2, 6), (1, 8)]
    _thread.start_new_thread(_thread.exit, ())


def test_a_blocked_acquire_holds_back_callbacks_and_ctrl_c(rzled_board):
    import _thread
    import time

    from machine import Timer

    lock, log = _thread.allocate_lock(), []
    with lock:
        assert lock.locked() and not lock.acquire(0)
    assert rzled_board.now_ns == 0

    def hold():
        while True:
            with lock:
                time.sleep_ms(5)

    _thread.start_new_thread(hold, ())
    Timer(mode=Timer.ONE_SHOT, period=2, callback=lambda _: log.append(_thread.get_ident()))
    rzled_board.interrupt_in(us=3000)
    time.sleep_ms(1)
    assert lock.acquire()
    assert (log, rzled_board.now_ns // 10**6) == ([], 5)
    with pytest.raises(KeyboardInterrupt):
        time.sleep_us(0)
    time.sleep_us(0)
    assert log == [1]
    with pytest.raises(Hang, match="acquire"):
        lock.acquire()


def test_disable_irq_excludes_the_other_core(rzled_board):
    import _thread
    import time

    import machine

    entered_ms = []

    def section():
        state = machine.disable_irq()
        entered_ms.append(time.ticks_ms())
        time.sleep_ms(4)
        machine.enable_irq(state)

    _thread.start_new_thread(lambda: (section(), time.sleep_ms(1), section()), ())
    time.sleep_ms(1)
    section()
    time.sleep_ms(9)
    assert entered_ms == [0, 4, 8]


def test_a_soft_reset_ends_the_thread_and_its_errors_are_printed(rzled_board, capsys):
    import _thread

    from machine import Pin

    def blink():
        try:
            while True:
                Pin(2, Pin.OUT, value=0)
        finally:
            Pin(2, Pin.OUT, value=1)

    _thread.start_new_thread(blink, ())
    rzled_board.advance(ms=1)
    rzled_board.soft_reset()
    _thread.start_new_thread(lambda: 1 / 0, ())
    rzled_board.advance(ms=1)
    assert rzled_board.level(2) == 0
    assert "ZeroDivisionError" in capsys.readouterr().err


def test_scheduled_functions_do_not_nest_and_can_catch_ctrl_c(rzled_board):
    import time

    import micropython

    log = []

    def outer(_):
        micropython.schedule(log.append, "inner")
        try:
            time.sleep_ms(2)
        except KeyboardInterrupt:
            log.append("caught")

    rzled_board.interrupt_in(us=1000)
    micropython.schedule(outer, None)
    assert log == ["caught", "inner"]


def test_the_driver_s_lock_module_is_renewed_in_place(tmp_path, monkeypatch):
    import rzled

    (tmp_path / "_locks.py").write_text("import _thread\nlock = _thread.allocate_lock()")
    monkeypatch.setattr(rzled, "__path__", [str(tmp_path)])
    monkeypatch.setattr(rzled, "_locks", None, raising=False)
    monkeypatch.setitem(sys.modules, "rzled._locks", None)
    del sys.modules["rzled._locks"]
    monkeypatch.delitem(sys.modules, "rzled._loading")
    with Board() as board:
        __import__("rzled._locks")
        locks = sys.modules["rzled._locks"]
        locks.lock.acquire()
        board.soft_reset()
        assert not locks.lock.locked()
    assert sys.modules["rzled._locks"] is locks
    assert locks._thread is sys.modules["_thread"]
    with Board():
        assert locks._thread.get_ident() == 1
