"""PyPI's `wled` client, against `rzled run --listen` on 127.0.0.1."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
from lamp import BLUE, WARM
from listening import NAME

WLED_SESSION = Path(__file__).parents[2] / "wled_session.py"
OLD_WLED = Path(sys.prefix, "wled-0.21")


@pytest.mark.parametrize("is_old", [True, False], ids=["0.21.0", "newest"])
def test_the_wled_client_reads_sets_and_listens(is_old, request):
    pytest.importorskip("wled", reason="it has no wheel for this system")
    if is_old and not OLD_WLED.is_dir():
        pytest.skip("wled 0.21.0 is not installed; `make test` installs it")
    running = request.getfixturevalue("running")
    running.start()
    environment = os.environ | {"PYTHONPATH": str(OLD_WLED) if is_old else ""}
    command = [sys.executable, WLED_SESSION, str(running.port)]
    seen = json.loads(subprocess.check_output(command, env=environment))
    assert (seen.pop("version") == "0.21.0") == is_old and seen.pop("name") == NAME
    assert seen == {
        "first": [True, 255, list(WARM), "solid", 128],
        "off": [False, 255, list(WARM), "solid", 128],
        "comet": [True, 128, list(WARM), "comet", 168],
        "greeting": [True, 128, list(WARM), "comet", 168],
        "heard": [True, 128, list(BLUE), "solid", 168],
    }
    running.comes_to((0, 0, 58))
