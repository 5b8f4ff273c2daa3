import pytest
from rzled_tools.install import InstallError
from rzled_tools.install.script import read_script

SOURCE = "# 20 \xb0C\nprint('gr\xfcn')\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_names_the_encoding_and_is_dropped(script, encoding):
    script.write_bytes(f"\ufeff{SOURCE}".encode(encoding))
    assert read_script(script).source == SOURCE.encode()


def test_a_coding_line_is_honoured(script):
    source = "# -*- coding: cp1252 -*-\n" + SOURCE
    script.write_bytes(source.encode("cp1252"))
    assert read_script(script).source == source.encode()


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_other_line_endings_compile_and_are_copied_as_they_are(script, ending):
    saved = f"if 1 + \\\n  1:\n    pass\n{SOURCE}".replace("\n", ending).encode()
    script.write_bytes(saved)
    read_script(script).check_syntax("armv6m", (1, 23, 0))
    assert read_script(script).source == saved


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        (b"x = 1\n\nprint('gr\xfcn')\n", "line 3: byte 0xfc is not valid UTF-8. Save the file as"),
        (b"# coding: rot13\n\xfc", "line 2: byte 0xfc is not valid UTF-8"),
        (SOURCE.encode("utf-16")[:-1], "line 2: byte 0x0a is not valid UTF-16"),
        (SOURCE.encode("utf-16-le"), "UTF-16 with no byte-order mark"),
        (b"M\x06\x00\x1f\xff", "not Python source"),
        ("x = 1\nprint(\u201cred\u201d)\n".encode(), "line 2: invalid character .* .U.201C"),
        ("if x:\n\xa0\xa0y()\n".encode(), "line 2: invalid non-printable character U.00A0"),
    ],
)
def test_what_the_board_would_misread_is_refused_with_the_cause(script, saved, message):
    script.write_bytes(saved)
    with pytest.raises(InstallError, match=message):
        read_script(script)


def test_a_file_larger_than_any_flash_is_refused(script):
    with script.open("wb") as file:
        file.truncate(17 << 20)
    with pytest.raises(InstallError, match="over 16 MiB"):
        read_script(script)
