import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def test_a_real_micropython_computes_what_cpython_does():
    pytest.importorskip("micropython_unix", reason="it has no wheel for this system")
    script = ROOT / "host_tests/portable_checks.py"
    environment = os.environ | {"MICROPYPATH": str(ROOT / "firmware")}
    unix_port = [sys.executable, "-m", "micropython_unix", script]
    printed = subprocess.check_output(unix_port, env=environment, text=True).splitlines()
    assert printed == subprocess.check_output([sys.executable, script], text=True).splitlines()
    assert len(printed) > 80
