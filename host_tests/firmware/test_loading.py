"""What interrupts a load. emulated/test_loading.py has the same on real MicroPython."""

import sys
from contextlib import contextmanager
from importlib.machinery import SourceFileLoader

import pytest
from leds import SK, frames


@contextmanager
def disturbed(file_number, disturb):
    """Calls `disturb` in the middle of importing the package's file of that number."""
    names = []

    def read_and_disturb(loader, name):
        if name.startswith("rzled."):
            names.append(name)
            if len(names) == file_number:
                disturb()
        return read(loader, name)

    read = SourceFileLoader.get_code
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(SourceFileLoader, "get_code", read_and_disturb)
        yield
    assert len(names) >= file_number


def light(rzled, pin):
    strip = rzled.Strip(pin, 1, SK, max_ma=100)
    next(rzled.effects.fire(strip))
    strip.fill((pin, 0, 0))
    strip.show()
    return strip


@pytest.mark.parametrize("file_number", range(1, 20))
def test_a_callback_in_mid_load_ends_up_with_the_same_modules(board, unloaded_rzled, file_number):
    import micropython

    rzled, strips = unloaded_rzled, []

    def callback(pin):
        strips.append(light(rzled, pin))

    with disturbed(file_number, lambda: micropython.schedule(callback, 3)):
        strips.append(light(rzled, 2))
    theirs, ours = strips
    assert type(theirs) is type(ours) is rzled.Strip
    assert theirs.chip is ours.chip is rzled.chips.get(SK)
    next(rzled.effects.fire(theirs))  # it refuses pixels of another copy's class
    rzled.Strip(3, 1).close()  # it finds the callback's strip only in the one list of ports
    ours.close()
    assert board.usage().state_machines == ()
    assert [frames(board.edges(pin)) for pin in (2, 3)] == [[b"\0\2\0"], [b"\0\3\0"]]


@pytest.mark.parametrize("file_number", range(1, 20, 2))
def test_after_ctrl_c_in_mid_load_the_next_use_works(board, unloaded_rzled, file_number):
    def press_ctrl_c():
        raise KeyboardInterrupt

    with disturbed(file_number, press_ctrl_c), pytest.raises(KeyboardInterrupt):
        light(unloaded_rzled, 2)
    assert not unloaded_rzled._loading.lock.interrupted()
    light(unloaded_rzled, 2).close()
    assert frames(board.edges(2)) == [b"\0\2\0"] and board.usage().state_machines == ()


def test_a_part_that_is_not_kept_leaves_nothing_behind(unloaded_rzled):
    unloaded_rzled.chips.get(SK)
    assert "rzled._chips.catalogue" not in sys.modules
    assert not hasattr(sys.modules["rzled._chips"], "catalogue")


@pytest.mark.parametrize("users", [-1, 50_000])
def test_opening_lanes_leaves_the_garbage_collectors_threshold_as_it_was(board, users):
    import gc

    from rzled import Lanes

    gc.threshold(users)
    Lanes(2, 2, 4)
    with pytest.raises(ValueError, match="n must be"):
        Lanes(2, 2, 0)
    assert gc.threshold() == users
