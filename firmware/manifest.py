"""Freezes rzled into MicroPython. Include this in your own manifest; see docs/install.md."""

import atexit
import shutil
import sys
import tempfile
from pathlib import Path

# MicroPython runs a manifest in the manifest's own folder, and gives it no __file__.
here = Path.cwd()
sys.path.insert(0, str(here.parent / "tools"))
try:
    from rzled_tools import freezing
finally:
    del sys.path[0]

options.defaults(web=True, riscv=False, microdot=None)
sources = freezing.rzled_modules(here / "rzled", options.web, options.riscv)
if options.web:
    sources.update(freezing.microdot_modules(options.microdot))

# The build skips files by their dates. Fresh copies keep old code from passing under a new stamp.
copies = Path(tempfile.mkdtemp(prefix="rzled-"))
atexit.register(shutil.rmtree, copies, ignore_errors=True)
for path, source in sources.items():
    (copies / path).parent.mkdir(parents=True, exist_ok=True)
    (copies / path).write_bytes(source)
    module(path, base_path=str(copies))
