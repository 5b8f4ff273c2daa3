from pathlib import Path

import pytest
import synthetic_uf2 as synthetic
from rzled_dev import firmware_image
from rzled_tools.install import InstallError

GOOD = synthetic.firmware()
NAME = "RPI_PICO-20260406-v1.28.0.uf2"
CACHED = Path("cache", NAME)


@pytest.fixture
def image(rzled, script, tiny_package):
    return lambda status=0: rzled("image", script, "--board", "pico", status=status)


def test_the_official_image_is_downloaded_once(image, site):
    site.content = GOOD
    assert "Downloading http://127.0.0.1" in image()
    assert "Downloading" not in image()
    assert site.requests == [f"/{NAME}"]
    assert Path("rzled-pico.uf2").read_bytes()[32:288] == GOOD[32:288]


def test_a_damaged_cache_is_replaced(image, site):
    site.content = GOOD
    CACHED.parent.mkdir()
    CACHED.write_bytes(GOOD[:4096])
    image()
    assert CACHED.read_bytes() == GOOD


@pytest.mark.parametrize(
    ("content", "hang_up_after", "cause"),
    [
        (None, None, "Not Found"),
        (GOOD, 4096, "cut off"),
        (b"<html>Sign in to the hotel's Wi-Fi</html>", None, "not a UF2 file"),
    ],
    ids=["missing", "cut off", "captive portal"],
)
def test_a_failed_download_caches_nothing_and_offers_another_way(
    image, site, content, hang_up_after, cause
):
    site.content, site.hang_up_after = content, hang_up_after
    output = image(status=1)
    assert cause in output and "give it with --firmware" in output
    assert not list(Path("cache").glob("*"))


def test_the_emulators_image_is_the_variables_else_the_download(site, monkeypatch):
    monkeypatch.setenv("MICROPYTHON_UF2", "mine.uf2")
    with pytest.raises(InstallError, match=r"mine\.uf2, which is not a file"):
        firmware_image.image_path()
    Path("mine.uf2").write_bytes(GOOD)
    assert firmware_image.image_path() == Path("mine.uf2")
    assert site.requests == []

    monkeypatch.delenv("MICROPYTHON_UF2")
    site.content = GOOD
    assert firmware_image.image_path().read_bytes() == CACHED.read_bytes() == GOOD
