import ast

import pytest
from rzled_tools.script_file import read_script

SOURCE = "# 20 \xb0C\nprint('gr\xfcn')\n"


@pytest.fixture
def script(tmp_path):
    return tmp_path / "blink.py"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"])
def test_a_byte_order_mark_names_the_encoding_and_is_dropped(script, encoding):
    script.write_bytes(f"\ufeff{SOURCE}".encode(encoding))
    assert read_script(script).source == SOURCE.encode()


@pytest.mark.parametrize("saved_as", ["cp1252", "utf-8"])
def test_a_coding_line_is_honoured_unless_the_file_has_since_become_utf8(script, saved_as):
    source = "# caf\xe9\n# -*- coding: cp1252 -*-\n" + SOURCE
    script.write_bytes(source.encode(saved_as))
    assert read_script(script).source == source.encode()


@pytest.mark.parametrize("start", [b"", b"\xef\xbb\xbf", b"# coding: ascii\n"])
def test_a_comment_may_be_in_any_code_page(script, start):
    script.write_bytes(start + b"x = '#'  # 20 \xb0C\r\ny = 2\r\n")
    assert read_script(script).text.endswith("x = '#'  # 20 \ufffdC\ny = 2\n")


@pytest.mark.parametrize("ending", ["\r\n", "\r"])
def test_other_line_endings_compile_and_are_copied_as_they_are(script, ending):
    saved = f"if 1 + \\\n  1:\n    pass\n{SOURCE}".replace("\n", ending).encode()
    script.write_bytes(saved)
    read_script(script).check_syntax()
    assert read_script(script).source == saved


@pytest.mark.parametrize(
    ("saved", "message"),
    [
        (b"x = 1\r\rprint('gr\xfcn')\r", "byte 0xfc is not valid UTF-8. Save the .*line 3"),
        (b"# \xb0\nx = '# \xfc'\n", "byte 0xfc is not valid UTF-8.*line 2"),
        (b"# coding: rot13\n\xfc", "byte 0xfc is not valid UTF-8.*line 2"),
        (SOURCE.encode("utf-16")[:-1], "byte 0x0a is not valid UTF-16.*line 2"),
        (SOURCE.encode("utf-16-le"), "UTF-16 with no byte-order mark"),
        (b"M\x06\x00\x1f\xff", "not Python source"),
        ("x = 1\nprint(\u201cred\u201d)\n".encode(), "invalid character .* .U.201C.*line 2"),
        ("if x:\n\xa0\xa0y()\n".encode(), "invalid non-printable character U.00A0.*line 2"),
    ],
)
def test_what_the_board_would_misread_is_refused_with_the_cause(script, saved, message):
    script.write_bytes(saved)
    with pytest.raises(SyntaxError, match=message):
        read_script(script)


@pytest.mark.parametrize(
    ("line", "reason"),
    [
        ("match x:", "invalid syntax"),
        ("  y = 2", "unexpected indent"),
        ("def f() -> int: return 'a'", "ViperTypeError: return expected 'int' but got 'object'"),
    ],
)
def test_what_mpy_cross_refuses_is_refused_with_its_line(script, line, reason):
    before = "@micropython.viper" if "def" in line else "x = 1"
    script.write_text(f"\n{before}\n{line}\n")
    with pytest.raises(SyntaxError) as refusal:
        read_script(script).check_syntax()
    error = refusal.value
    assert (error.msg, error.filename, error.lineno, error.text) == (reason, str(script), 3, line)


def test_a_file_larger_than_any_flash_is_refused(script):
    with script.open("wb") as file:
        file.truncate(17 << 20)
    with pytest.raises(SyntaxError, match="over 16 MiB"):
        read_script(script)


def test_what_only_micropython_accepts_is_parsed_with_its_lines_and_strings(script):
    script.write_text('x = f"{open("a.txt").read() +\n y}"\nfrom part import one,\n')
    first, second = read_script(script).parse().body
    assert "a.txt" in [getattr(node, "value", None) for node in ast.walk(first)]
    assert (second.module, second.lineno) == ("part", 3)
