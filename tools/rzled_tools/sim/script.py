"""Loads a board script, and the modules beside it, with loops that can be stopped."""

import ast
import codecs
import io
import linecache
import sys
import tokenize
from collections.abc import Sequence
from contextlib import suppress
from importlib.machinery import ModuleSpec, PathFinder, SourceFileLoader
from pathlib import Path
from types import CodeType, ModuleType

LAP = "__rzled_lap__"  # the builtin that every loop of a script calls
_UNREADABLE = "\ufffd"
_BUILT_IN = ("gc", "micropython", "sys")  # a file cannot shadow these on a board either


def compile_script(path: Path) -> CodeType:
    source = _read_source(path)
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


def _read_source(path: Path) -> str:
    data = path.read_bytes()
    utf16 = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    text = data.decode("utf-16" if utf16 else "utf-8-sig", errors="replace")
    text = text.replace("\r\n", "\n").replace("\r", "\n")
    if "\0" in text:
        raise _not_utf8(path, text.count("\n", 0, text.index("\0")) + 1)
    if text.count(_UNREADABLE) > data.count(_UNREADABLE.encode()):
        # MicroPython, too, passes over a comment in any code page.
        with suppress(tokenize.TokenError):  # the compiler says it better
            for token in tokenize.generate_tokens(io.StringIO(text).readline):
                if _UNREADABLE in token.string and token.type != tokenize.COMMENT:
                    raise _not_utf8(path, token.start[0])
    return text


def _not_utf8(path: Path, line: int) -> SyntaxError:
    return SyntaxError("this line is not UTF-8 text; save it as UTF-8", (str(path), line, None, ""))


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
