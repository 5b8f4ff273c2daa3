import pytest
from click.testing import CliRunner
from rzled_tools.cli import main


@pytest.fixture
def run(tmp_path):
    def run(source, *options):
        script = tmp_path / "main.py"
        script.write_bytes(source if isinstance(source, bytes) else source.encode())
        arguments = ["run", str(script), *map(str, options)]
        return CliRunner().invoke(main, arguments, catch_exceptions=False)

    return run
