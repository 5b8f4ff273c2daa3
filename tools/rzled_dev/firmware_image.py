"""The emulated board's RPI_PICO image. `python -m rzled_dev.firmware_image` prints its path."""

import os
import sys
from pathlib import Path

from rzled_tools import boards
from rzled_tools.install import InstallError
from rzled_tools.install.download import official_firmware


def image_path() -> Path:
    """The file that MICROPYTHON_UF2 names, else the official image, downloaded once."""
    given = os.environ.get("MICROPYTHON_UF2")
    if not given:
        return official_firmware(boards.get("pico"), "name it in MICROPYTHON_UF2")
    if not Path(given).is_file():
        raise InstallError(f"MICROPYTHON_UF2 names {given}, which is not a file.")
    return Path(given)


def main() -> None:
    try:
        print(image_path())
    except InstallError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
