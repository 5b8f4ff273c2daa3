import threading
import time
from http.server import BaseHTTPRequestHandler, HTTPServer

import platformdirs
import pytest
from click.testing import CliRunner
from fake_board import FakeBoard
from rzled_tools.cli import main
from rzled_tools.install import download, package
from serial.tools import list_ports

TINY_PACKAGE = {
    "__init__.py": "NAME = 'tiny'\n",
    "_inner/plain.py": "ONE = 1\n",
    "_fast.py": "@micropython.viper\ndef one() -> int:\n    return 1\n",
}


@pytest.fixture(autouse=True)
def _nothing_real(tmp_path, monkeypatch):
    """No test here may reach the real download site, cache, serial ports or mpremote settings."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(download, "SITE", (tmp_path / "no-site").as_uri())
    monkeypatch.setattr(platformdirs, "user_cache_path", lambda *_, **__: tmp_path / "cache")
    monkeypatch.setattr(platformdirs, "user_config_dir", lambda *_, **__: str(tmp_path / "config"))
    monkeypatch.setattr(list_ports, "comports", list)
    monkeypatch.setenv("XDG_CONFIG_HOME", str(tmp_path / "config"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")


@pytest.fixture
def tiny_package(tmp_path, monkeypatch):
    """The folder of a three-file package that stands in for rzled, to keep transfers short."""
    folder = tmp_path / "tiny"
    (folder / "_inner").mkdir(parents=True)
    for name, source in TINY_PACKAGE.items():
        (folder / name).write_bytes(source.encode())
    monkeypatch.setattr(package, "SOURCES", folder)
    return folder


@pytest.fixture
def script(tmp_path):
    path = tmp_path / "blink.py"
    path.write_bytes(b"print('blink')\n")
    return path


@pytest.fixture
def rzled():
    """Runs the command, requires the given exit status, and returns what it printed."""

    def run(*arguments, status=0, typed=None):
        result = CliRunner().invoke(main, map(str, arguments), typed, catch_exceptions=False)
        assert result.exit_code == status, result.output
        return result.output

    return run


@pytest.fixture
def board(tmp_path, tiny_package, monkeypatch):
    sleep = time.sleep
    monkeypatch.setattr(time, "sleep", lambda seconds: sleep(seconds / 20))  # the ports' polling
    (tmp_path / "board").mkdir()
    board = FakeBoard(tmp_path / "board")
    yield board
    board.close()


@pytest.fixture
def deploy(rzled, board):
    return lambda *arguments, **expected: rzled(
        "deploy", *arguments, "--port", board.url, **expected
    )


@pytest.fixture
def site(monkeypatch):
    """A loopback download site that serves `.content`, or 404, and lists its `.requests`."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            server.requests.append(self.path)
            self.send_response(404 if server.content is None else 200)
            self.send_header("Content-Length", len(server.content or b""))
            self.end_headers()
            self.wfile.write((server.content or b"")[: server.hang_up_after])

        def log_message(self, *_):
            pass

    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.content, server.hang_up_after, server.requests = None, None, []
        monkeypatch.setattr(download, "SITE", f"http://127.0.0.1:{server.server_port}")
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        yield server
        server.shutdown()
