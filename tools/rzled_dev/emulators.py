"""`python -m rzled_dev.emulators` gets all that the emulated tests need, beyond PyPI's packages."""

import sys

from rzled_tools.install import InstallError

from . import two_cores
from .firmware_image import VARIABLES, image_path


def main() -> None:
    try:
        for board in VARIABLES:
            print(f"{board}: {image_path(board)}")
        if not two_cores.is_installed():
            two_cores.install()
    except InstallError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
