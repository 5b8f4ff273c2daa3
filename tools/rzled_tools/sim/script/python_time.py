"""Makes a script's statements take the time that MicroPython would take over them.

The costs are cycles of an emulated RP2040; `rzled_dev.bench_python_time` holds them against it.
Types are unknown here, so arithmetic counts as float only where the source suggests it.
"""

import ast
from collections.abc import Callable, Iterator
from functools import lru_cache

from .dialect import call_of, emitter_of

_TAKE, _STORING = "__rzled_take__", "__rzled_storing__"

_LOCAL, _GLOBAL, _OPERATOR, _FLOAT_OPERATOR, _POWER = 30, 170, 140, 750, 11_000
_ALLOCATION, _FORMATTING = 700, 8_000
_LAP, _CALL, _ITEM = 350, 1_000, 450
_PIXEL_STORE = 4_500
_NODES: dict[type, int] = {
    ast.Attribute: 260,
    ast.Await: 24_000,  # a switch of tasks
    ast.BoolOp: 60,
    ast.Compare: _OPERATOR,
    ast.Constant: 25,
    ast.Dict: 2_000,
    ast.If: 60,
    ast.IfExp: 60,
    ast.JoinedStr: _FORMATTING,
    ast.Slice: 1_600,
    ast.Subscript: 170,
    ast.UnaryOp: 90,
    ast.Yield: 400,
}
_CALLEES = {
    **dict.fromkeys(("cos", "exp", "log", "sin", "tan"), 2_300),
    **dict.fromkeys(("format", "print", "str"), _FORMATTING),
    **dict.fromkeys(("array", "bytearray", "enumerate", "list", "tuple", "zip"), 2_500),
    **dict.fromkeys(("ticks_ms", "ticks_us", "value"), 100),  # these take time themselves
    "collect": 100_000,
    "pow": _POWER,
}
_GIVE_FLOATS = ("cos", "exp", "float", "random", "sin", "sqrt", "uniform")
_TAKE_FLOATS = ("cos", "exp", "int", "round", "sin", "sqrt")
_SPEED_UPS = {None: 1, "native": 2, "viper": 16}
_COMPREHENSIONS = ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
_FUNCTIONS = ast.FunctionDef | ast.AsyncFunctionDef


def add_time(module: ast.Module) -> None:
    _Scope(set(), _float_names(module), 1).time_block(module.body)


def builtins_for(take: Callable[[int], None]) -> dict[str, object]:
    """What timed code calls. `take` is told the cycles."""

    def storing(container: object) -> object:
        # The driver's own code takes no time, but a script is mostly loops of `strip[i] = ...`.
        kind: type = type(container)
        if _is_the_driver_s(kind):
            take(_PIXEL_STORE)
        return container

    return {_TAKE: take, _STORING: storing}


@lru_cache
def _is_the_driver_s(kind: type) -> bool:
    return any(base.__module__.startswith("rzled.") for base in kind.__mro__)


class _Scope:
    def __init__(self, local_names: set[str], floats: set[str], speed_up: int) -> None:
        self._locals, self._floats, self._speed_up = local_names, floats, speed_up

    def time_block(self, block: list[ast.stmt], entry_cycles: int = 0) -> None:
        """Statements are paid for in runs. A run ends where the board may next look at the time."""
        timed: list[ast.stmt] = []
        run: list[ast.stmt] = []
        cycles = entry_cycles
        for statement in block:
            run.append(statement)
            ends_run = statement is block[-1] or _may_leave(statement)
            cycles += self._time_statement(statement)
            if ends_run:
                timed += [ast.copy_location(ast.Expr(self._take(cycles, run[0])), run[0]), *run]
                run, cycles = [], 0
        block[:] = timed

    def _time_statement(self, node: ast.stmt) -> int:
        """Times the blocks inside, and returns the cost of the rest."""
        if isinstance(node, _FUNCTIONS):
            speed_up = _SPEED_UPS[emitter_of(node)]
            _Scope(_local_names(node), self._floats, speed_up).time_block(node.body)
            return _ALLOCATION
        cycles = sum(
            self._cycles(part)
            for part in ast.iter_child_nodes(node)
            if isinstance(part, ast.expr | ast.withitem)
        )
        lap_cycles = 0
        if isinstance(node, ast.While):
            lap_cycles = max(cycles, _LAP)
        elif isinstance(node, ast.For | ast.AsyncFor):
            lap_cycles = _LAP + self._cycles(node.target) + _unpacking_cycles(node.target)
        elif isinstance(node, ast.AugAssign):
            cycles += _OPERATOR + self._cycles(ast.Name("", ast.Load()))
        self.time_block(getattr(node, "body", []), lap_cycles)
        for block in (getattr(node, "orelse", []), getattr(node, "finalbody", [])):
            self.time_block(block)
        for handler in getattr(node, "handlers", []):
            self.time_block(handler.body)
        return cycles + _NODES.get(type(node), 0)

    def _cycles(self, node: ast.AST, in_float_call: bool = False) -> int:
        if isinstance(node, ast.Name):
            return _LOCAL if node.id in self._locals else _GLOBAL
        if isinstance(node, ast.Lambda):
            inner = _Scope(self._locals | _local_names(node), self._floats, self._speed_up)
            node.body = ast.BoolOp(
                ast.Or(), [self._take(inner._cycles(node.body), node), node.body]
            )
            return _ALLOCATION
        if isinstance(node, _COMPREHENSIONS):
            return self._time_comprehension(node)
        cycles = _NODES.get(type(node), 0)
        if isinstance(node, ast.Call):
            name = _name(node.func)
            if name.startswith("__rzled"):
                return self._cycles(node.args[0])
            cycles, in_float_call = _CALLEES.get(name, _CALL), name in _TAKE_FLOATS
        elif isinstance(node, ast.Subscript) and isinstance(node.ctx, ast.Store):
            node.value = call_of(_STORING, node.value, node)
        elif isinstance(node, ast.BinOp):
            cycles = _operator_cycles(node, self._floats, in_float_call)
        elif isinstance(node, ast.Tuple | ast.List) and isinstance(node.ctx, ast.Load):
            if isinstance(node, ast.Tuple) and all(isinstance(e, ast.Constant) for e in node.elts):
                return _NODES[ast.Constant]
            # Three items need two blocks of the heap, which take longer to find.
            cycles = _ALLOCATION * (5 if len(node.elts) > 2 else 1)
        for part in ast.iter_child_nodes(node):  # Python 3.12 limits recursion through sum()
            cycles += self._cycles(part, in_float_call)
        return cycles

    def _time_comprehension(
        self, node: ast.ListComp | ast.SetComp | ast.DictComp | ast.GeneratorExp
    ) -> int:
        inner = _Scope(self._locals | _local_names(node), self._floats, self._speed_up)
        results = [node.key, node.value] if isinstance(node, ast.DictComp) else [node.elt]
        cycles = sum(map(inner._cycles, results)) + _ITEM * isinstance(node, ast.GeneratorExp)
        for loop in reversed(node.generators):
            cycles += _ITEM + _unpacking_cycles(loop.target) + sum(map(inner._cycles, loop.ifs))
            loop.ifs.insert(0, ast.UnaryOp(ast.Not(), self._take(cycles, node)))
            cycles = self._cycles(loop.iter)
        return cycles + 4 * _ALLOCATION

    def _take(self, cycles: int, place: ast.AST) -> ast.expr:
        return call_of(_TAKE, ast.Constant(max(1, cycles // self._speed_up)), place)


def _may_leave(statement: ast.stmt) -> bool:
    simple = isinstance(statement, ast.Assign | ast.AugAssign | ast.Expr | _FUNCTIONS)
    return not simple or any(
        isinstance(node, ast.Call | ast.Await | ast.Yield | ast.YieldFrom)
        for node in ast.walk(statement)
    )


def _name(node: ast.expr) -> str:
    return str(getattr(node, "id", None) or getattr(node, "attr", ""))


def _unpacking_cycles(target: ast.expr) -> int:
    """What is unpacked has mostly just been made, by enumerate() or zip()."""
    return _ALLOCATION if isinstance(target, ast.Tuple) else 0


def _operator_cycles(node: ast.BinOp, floats: set[str], in_float_call: bool) -> int:
    if isinstance(node.left, ast.Constant) and isinstance(node.left.value, str):
        return _FORMATTING
    if not (_is_float(node, floats) or (in_float_call and isinstance(node.op, ast.Mult | ast.Pow))):
        return _OPERATOR
    return _POWER if isinstance(node.op, ast.Pow) else _FLOAT_OPERATOR


def _is_float(node: ast.expr, floats: set[str]) -> bool:
    if isinstance(node, ast.BinOp):
        is_division = isinstance(node.op, ast.Div)
        return is_division or _is_float(node.right, floats) or _is_float(node.left, floats)
    if isinstance(node, ast.Call):
        return _name(node.func) in _GIVE_FLOATS
    if isinstance(node, ast.Constant):
        return isinstance(node.value, float)
    return _name(node) in floats


def _float_names(module: ast.Module) -> set[str]:
    """The variables and attributes that are anywhere given a float."""
    floats: set[str] = set()
    for node in ast.walk(module):
        if isinstance(node, ast.Assign | ast.AugAssign) and _is_float(node.value, floats):
            floats.update(
                map(_name, node.targets if isinstance(node, ast.Assign) else [node.target])
            )
    return floats - {""}


def _local_names(scope: ast.AST) -> set[str]:
    def bound() -> Iterator[str]:
        for node in ast.walk(scope):
            if isinstance(node, ast.arg):
                yield node.arg
            elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
                yield node.id

    shared = [node.names for node in ast.walk(scope) if isinstance(node, ast.Global)]
    return set(bound()).difference(*shared)
