"""Letting a callback or Ctrl-C into the driver, where a board would."""

import dis
import sys

import rzled

JUMPS = {dis.opmap[name] for name in dis.opmap if "JUMP_IF" in name or "POP_JUMP" in name}
JUMPS.add(dis.opmap["JUMP_BACKWARD"])
PURE = ("_timing", "_chips", "_pixels", "_fields", "_kernels", "_checks")  # no shared state
VIPER = ("_end_load", "_swap")  # functions of _loading.py, whose jumps let nothing in on a board


def disturbed(action, jumps, disturb):
    """MicroPython lets Ctrl-C and callbacks in at jumps. Call `disturb` at one of the driver's."""

    def on_call(frame, _event, _argument):
        file = frame.f_code.co_filename
        if file.endswith("_loading.py") and frame.f_code.co_name in VIPER:
            return None
        if file.startswith(rzled.__path__[0]) and not any(part in file for part in PURE):
            frame.f_trace_opcodes, frame.f_trace_lines = True, False
            return on_opcode

    def on_opcode(frame, event, _argument):
        nonlocal jumps
        if event == "opcode" and frame.f_code.co_code[frame.f_lasti] in JUMPS:
            jumps -= 1
            if jumps == -1:
                disturb()
        return on_opcode

    before = sys.gettrace()
    sys.settrace(on_call)
    try:
        action()
    finally:
        sys.settrace(before)
