import json

import pytest
from click.testing import CliRunner
from rzled_tools.cli import main


@pytest.fixture
def check(tmp_path):
    """Runs `rzled check` on a path, text or bytes. The result has `.report` if it was readable."""

    def run(capture, *options, chip="SK6805_EC15", as_json=True):
        if isinstance(capture, str | bytes):
            content = capture.encode() if isinstance(capture, str) else capture
            capture = tmp_path / "capture"
            capture.write_bytes(content)
        options += ("--json", "--frames") * as_json
        arguments = ["check", str(capture), *(["--chip", chip] if chip else []), *options]
        result = CliRunner().invoke(main, arguments, catch_exceptions=False)
        if as_json and result.exit_code != 2:
            result.report = json.loads(result.stdout)
        return result

    return run
