"""Tools for working on rzled itself: the emulated board and the benchmarks. Not in the wheel."""
