import os
from functools import cache

import pytest
from rzled_dev.firmware_image import image_path
from rzled_dev.pico import Pico
from rzled_tools.install.package import board_files


@pytest.fixture(scope="session")
def firmware_image():
    if not os.environ.get("MICROPYTHON_UF2"):
        pytest.skip(
            "real-firmware tests were skipped: set MICROPYTHON_UF2, or `make test-firmware`"
        )
    return image_path()


@pytest.fixture
def boot(firmware_image):
    """Starts an emulated Pico that has rzled as `rzled deploy` leaves it, and runs `setup`."""

    def boot(pins=(), setup="", files=None):
        pico = Pico(firmware_image, files or _deployed(), pins)
        pico.run("import gc, machine, micropython, time, rzled\n" + setup, exact=False)
        return pico

    return boot


_deployed = cache(board_files)
