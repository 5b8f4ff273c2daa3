"""The names that MicroPython's compiler builds in, so that CPython can run the same source."""

try:
    # Without the "u", MicroPython searches the filesystem first, at every import.
    from uarray import array
except ImportError:
    from array import array  # noqa: F401

# Unlike a viper pointer, a memoryview checks its bounds, which the host tests rely on.
ptr8 = ptr16 = ptr32 = memoryview
object = object  # see _viper.pyi


def const(value: object) -> object:
    return value


class micropython:
    viper = staticmethod(const)
