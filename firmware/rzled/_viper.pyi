from array import array as array
from typing import Any, TypeAlias, TypeVar

_T = TypeVar("_T")

# A viper pointer takes any buffer.
ptr8: TypeAlias = Any
ptr16: TypeAlias = Any
ptr32: TypeAlias = Any
# Viper's only annotation for Python values, None included.
object: TypeAlias = Any

def const(value: _T) -> _T: ...

class micropython:
    @staticmethod
    def viper(function: _T) -> _T: ...
