import re
import shutil
import subprocess

import pytest
from rzled_tools.wire import VcdWriter
from vcd.reader import TokenKind, tokenize
from waveforms import columns, waveform


def test_pins_fed_out_of_step_are_merged_in_time(tmp_path):
    with VcdWriter(tmp_path / "out.vcd") as writer:
        writer.feed(7, [104, 396], [1, 0])
        writer.feed(2, [200], [1])
        writer.feed(2, [500], [0])
        writer.close(9000)

    names, changes, tick = {}, [], None
    with open(tmp_path / "out.vcd", "rb") as file:
        for token in tokenize(file):
            if token.kind is TokenKind.VAR:
                names[token.var.id_code] = token.var.reference
            elif token.kind is TokenKind.CHANGE_TIME:
                tick = token.time_change
            elif token.kind is TokenKind.CHANGE_SCALAR:
                changes.append(f"{tick} {names[token.data.id_code]}={token.data.value}")
    assert changes == ["0 GP2=0", "0 GP7=0", "10 GP7=1", "20 GP2=1", "40 GP7=0", "50 GP2=0"]
    assert tick == 900


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
def test_sigrok_decodes_the_file_to_the_colours_that_were_sent(tmp_path):
    edges = waveform(b"\x11\x22\x33\xa0\xb1\xc3", b"\xff\x00\x80")
    with VcdWriter(tmp_path / "out.vcd") as writer:
        writer.feed(2, *columns(edges))
        writer.close(edges[-1][0] + 400_000)
    decoder = ["-P", "rgb_led_ws281x:din=GP2", "-A", "rgb_led_ws281x=rgb"]
    printed = subprocess.check_output(
        ["sigrok-cli", "-I", "vcd", "-i", tmp_path / "out.vcd", *decoder], text=True
    )
    assert re.findall("#([0-9a-f]{6})", printed) == ["221133", "b1a0c3", "00ff80"]
