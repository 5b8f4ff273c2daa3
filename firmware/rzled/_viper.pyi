from typing import Any, TypeVar

from typing_extensions import TypeAlias

_T = TypeVar("_T")

# A viper pointer takes any buffer.
ptr8: TypeAlias = Any
ptr16: TypeAlias = Any
ptr32: TypeAlias = Any

def const(value: _T) -> _T: ...

class micropython:
    @staticmethod
    def viper(function: _T) -> _T: ...
    @staticmethod
    def asm_thumb(function: Any) -> Any: ...
