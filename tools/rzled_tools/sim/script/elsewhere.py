"""Modules that are neither the script's nor simulated: the host's, and other firmwares'."""

import sys
import sysconfig
from functools import lru_cache
from importlib.util import find_spec
from pathlib import Path

# What MicroPython or micropython-lib has too, and that touches no file or socket.
_FROM_THE_HOST = """
    abc base64 binascii bisect cmath collections colorsys contextlib copy datetime enum errno
    fnmatch functools hashlib heapq hmac html itertools json keyword math operator
    platform pprint random re stat string struct textwrap traceback types typing warnings zlib
"""
_FOR_C_CODE = ("_strptime", "copyreg", "unicodedata")  # which imports with its caller's builtins
_FIRMWARES = {
    "Pimoroni's MicroPython firmware": """
        automation badger2040 breakout_ cosmic galactic hub75 interstate75 inventor picodisplay
        picoexplorer picographics picokeypad picoscroll picounicorn picovector pimoroni pimoroni_
        plasma presto stellar
    """,
    "Adafruit's CircuitPython firmware": """
        adafruit_ analogio audiobusio audiocore audiomp3 audiopwmio board busio digitalio displayio
        microcontroller neopixel_write pwmio rainbowio rotaryio rp2pio socketpool supervisor
        touchio usb_cdc usb_hid usb_midi
    """,
    "MicroPython for Espressif's chips": "esp esp32 espnow",
    "MicroPython for the micro:bit": "microbit",
    "MicroPython for the pyboard": "pyb",
    "a firmware built with ulab, such as Pimoroni's": "ulab",
    "Linux on a Raspberry Pi": "RPi gpiozero rpi_ws281x",
}
_INSTALLED = tuple(sysconfig.get_path(name) for name in ("purelib", "platlib"))
_HOST_FOLDERS = (
    *(sysconfig.get_path(name) for name in ("stdlib", "platstdlib")),
    str(Path(__file__).parents[2]),
    "<frozen ",
)


def host_may_provide(name: str) -> bool:
    """Installed libraries may not: they would use the PC's files, network and time."""
    if name == "rzled" or name in _FROM_THE_HOST.split() or name in _FOR_C_CODE:
        return True
    if name in sys.stdlib_module_names:
        return False
    # The user's own board code, elsewhere on the host's path.
    module = sys.modules.get(name)
    spec = getattr(module, "__spec__", None) if module else find_spec(name)
    if spec is None:
        return module is not None  # a test's mock
    return spec.origin is not None and not is_installed(spec.origin)


@lru_cache(maxsize=4096)
def is_host(module_name: str, file: str | None) -> bool:
    """Whether this module is the host's own, and no board code."""
    if module_name.partition(".")[0] == "rzled":
        return False
    if file is None:
        return module_name.partition(".")[0] in sys.stdlib_module_names
    return file.startswith(_HOST_FOLDERS) or is_installed(file)


def is_installed(file: str) -> bool:
    return file.startswith(_INSTALLED) or "site-packages" in file or "dist-packages" in file


def missing(name: str) -> ImportError:
    """A name in the table that ends in _ stands for all that start so."""
    reason = "it is not in the script's folder or its lib/, nor built into the board"
    for firmware, names in _FIRMWARES.items():
        if {name, name.partition("_")[0] + "_"} & set(names.split()):
            reason = f"this script needs {firmware}, and rzled simulates the Pico's own MicroPython"
    return ImportError(f"no module named '{name}': {reason}", name=name)
