"""Argument checks. Each returns the value, or raises with the value and the limit."""

_NUMBER = int, float  # built once: written in place, the tuple would allocate at every check


def check_int(name: str, value: object, low: int, high: int) -> int:
    if not isinstance(value, int):
        raise TypeError("%s must be an int, not %r" % (name, value))
    if not low <= value <= high:
        raise ValueError("%s must be %d to %d, not %d" % (name, low, high, value))
    return value


def check_number(name: str, value: object, low: float, high: float) -> float:
    if not isinstance(value, _NUMBER):
        raise TypeError("%s must be a number, not %r" % (name, value))
    if not low <= value <= high:
        raise ValueError("%s must be %s to %s, not %s" % (name, low, high, value))
    return value


def check_order(order: object) -> str:
    if not isinstance(order, str):
        raise TypeError("order must be a string such as 'GRB', not %r" % (order,))
    if "".join(sorted(order.upper())) not in ("BGR", "BGRW"):
        raise ValueError("order must hold R, G, B and perhaps W, once each, not %r" % order)
    return order.upper()
