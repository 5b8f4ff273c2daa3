"""`make bench`: every figure of docs/performance.md. Name parts to run only those."""

import sys

from . import bench_captures, bench_firmware, bench_simulator

_PARTS = {
    "strip": bench_firmware.strip,
    "wire": bench_firmware.wire,
    "lanes": bench_firmware.lanes,
    "simulator": bench_simulator.main,
    "captures": bench_captures.main,
}


def main() -> None:
    names = sys.argv[1:] or list(_PARTS)
    if unknown := set(names) - set(_PARTS):
        sys.exit(f"no such part: {', '.join(unknown)}; there are {', '.join(_PARTS)}")
    for name in names:
        _PARTS[name]()
        print()


if __name__ == "__main__":
    main()
