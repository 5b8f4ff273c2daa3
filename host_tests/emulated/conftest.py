import os
from contextlib import ExitStack
from functools import cache

import pytest
from rzled_dev import two_cores
from rzled_dev.firmware_image import (
    FROZEN_VARIABLE,
    VARIABLES,
    frozen_image_path,
    image_path,
    with_files,
)
from rzled_dev.pico import Pico
from rzled_dev.pico_w import PicoW
from rzled_tools.install.package import board_files

_IMPORTS = "import gc, machine, micropython, time, rzled\n"


def _image_or_skip(board):
    """`make test-firmware` sets RZLED_EMULATE, so that there a missing image fails instead."""
    if not (os.environ.get(VARIABLES[board]) or os.environ.get("RZLED_EMULATE")):
        pytest.skip(
            f"real-firmware tests were skipped: set {VARIABLES[board]}, or `make test-firmware`"
        )
    return image_path(board)


@pytest.fixture(scope="session")
def firmware_image():
    return _image_or_skip("pico")


@pytest.fixture
def boot(firmware_image):
    """Starts an emulated Pico that has rzled as `rzled deploy` leaves it, and runs `setup`."""

    def boot(pins=(), setup="", files=None, imports=_IMPORTS):
        with with_files("pico", files or _deployed()) as image:
            pico = Pico(image, None, pins)
        pico.run(imports + setup or "pass", exact=False)
        return pico

    return boot


@pytest.fixture
def boot_pico_w():
    """Like `boot`, for a Pico W whose radio is still off."""
    _image_or_skip("pico_w")

    def boot(pins=(), setup="", files=None):
        pico = PicoW(files or _deployed(), pins)
        pico.run(_IMPORTS + setup, exact=False)
        return pico

    return boot


@pytest.fixture
def frozen_image():
    return frozen_image_path() or pytest.skip(f"frozen firmware was skipped: set {FROZEN_VARIABLE}")


@pytest.fixture
def second_emulator():
    """Gives the function that finds a board's image."""
    if not (two_cores.is_installed() or os.environ.get("RZLED_EMULATE")):
        pytest.skip("the tests on two cores were skipped: `make test-firmware` installs for them")
    return _image_or_skip


@pytest.fixture
def boot_two_cores(second_emulator):
    """Starts a board on the emulator that has both cores. Nothing is imported."""
    with ExitStack() as boards:

        def boot(board, pins=(), files=None):
            _image_or_skip(board)
            return boards.enter_context(two_cores.TwoCores(board, files or _deployed(), pins))

        yield boot


_deployed = cache(board_files)
