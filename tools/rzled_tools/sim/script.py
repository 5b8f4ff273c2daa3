"""Loads a board script, and the modules beside it, with loops that can be stopped."""

import ast
import codecs
import linecache
import sys
from collections.abc import Sequence
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

LAP = "__rzled_lap__"  # the builtin that every loop of a script calls
_BUILT_IN = ("gc", "micropython", "sys")  # a file cannot shadow these on a board either


def compile_script(path: Path) -> CodeType:
    source = _decode(path.read_bytes(), path).replace("\r\n", "\n").replace("\r", "\n")
    # Tracebacks then show the right lines, however the file was saved.
    linecache.cache[str(path)] = (len(source), None, source.splitlines(True), str(path))
    tree = ast.parse(source, str(path))
    for node in ast.walk(tree):
        if isinstance(node, ast.While | ast.For):
            lap = ast.Expr(ast.Call(ast.Name(LAP, ast.Load()), [], []))
            for part in ast.walk(lap):
                ast.copy_location(part, node.test if isinstance(node, ast.While) else node.target)
            node.body.insert(0, lap)
    return compile(tree, str(path), "exec", dont_inherit=True)


def run_file(path: Path, name: str = "__main__") -> ModuleType:
    module = ModuleType(name)
    module.__file__ = str(path)
    exec(compile_script(path), vars(module))
    return module


def _decode(data: bytes, path: Path) -> str:
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if utf16 else "utf-8-sig")
        if "\0" not in text:
            return text
        line, cause = text.count("\n", 0, text.index("\0")) + 1, "a zero byte"
    except UnicodeDecodeError as error:
        line = error.object.count(b"\n", 0, error.start) + 1
        cause = f"the byte {error.object[error.start]:#04x}"
    message = f"{cause} is not UTF-8 text; save the script as UTF-8"
    raise SyntaxError(message, (str(path), line, None, ""))


class _Loader(SourceFileLoader):
    def get_code(self, fullname: str) -> CodeType:
        return compile_script(Path(self.path))


class Neighbours:
    """The script's folder and its lib/, which on a board are / and /lib.

    They stay off `sys.path`, where a `secrets.py` would shadow the host's.
    """

    def __init__(self, folder: Path) -> None:
        self._folders = [folder, folder / "lib"]
        self._modules: dict[str, ModuleType | None] = dict.fromkeys(_BUILT_IN)
        self._packages: set[str] = set()
        sys.meta_path.insert(0, self)

    def close(self) -> None:
        sys.meta_path.remove(self)
        for name in list(sys.modules):
            if name.partition(".")[0] in self._packages:
                del sys.modules[name]

    def module(self, name: str) -> ModuleType | None:
        """The single-file module of this name, loaded once. Packages go through `find_spec`."""
        if name not in self._modules:
            files = (folder / f"{name}.py" for folder in self._folders)
            path = next((file for file in files if file.is_file()), None)
            module = self._modules[name] = ModuleType(name) if path else None
            if module and path:
                module.__file__ = str(path)
                try:
                    exec(compile_script(path), vars(module))
                except BaseException:
                    del self._modules[name]
                    raise
        return self._modules[name]

    def find_spec(
        self, name: str, path: Sequence[str] | None, target: ModuleType | None = None
    ) -> ModuleSpec | None:
        top = name.partition(".")[0]
        if path is None:
            # A folder of data, or a clone of rzled, must not hide what is installed.
            path = [str(folder) for folder in self._folders if (folder / name).is_dir()]
            if not path or top in sys.stdlib_module_names or PathFinder.find_spec(name):
                return None
            self._packages.add(top)
        spec = PathFinder.find_spec(name, path) if top in self._packages else None
        if spec and spec.origin and spec.origin.endswith(".py"):
            spec.loader = _Loader(name, spec.origin)
        return spec
