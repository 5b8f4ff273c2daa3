import random
import re
import shutil
import struct
import subprocess

import pytest
from capture_files import iso_stamp, logic1, logic2, sampled, session, sigrok_csv, vcd
from rzled_tools.captures import text as text_module
from waveforms import waveform

FRAMES = ["123456abcdef", "ff0080017ffe"]
LEVELS = sampled(waveform(*map(bytes.fromhex, FRAMES), gap_ns=100_000, t0l=1010, t1l=560))
SALEAE = logic2(LEVELS)
TIMED = {"labels": "nanoseconds,logic,logic", "time": lambda at: 41 * (at + 1)}
SIGROK = sigrok_csv(LEVELS, **TIMED, every_sample=False)
VCD = vcd(LEVELS)


def semicolons(text):
    return text.replace(",", ";").replace(".", ",")


def quote_all(text):
    return re.sub(r"[^;\r\n]+", r'"\g<0>"', semicolons(text)).replace(";", ",")


FORMS = {
    "Logic 1": logic1(LEVELS),
    "Logic 1, from below zero": logic1(LEVELS, start_s=-0.00012345),
    "Logic 2": SALEAE,
    "Logic 2, ISO": logic2(LEVELS, stamp=iso_stamp),
    "Logic 2, Unix time": logic2(LEVELS, stamp=lambda ns: f"1767225599.{ns:09}"),
    "Logic 2, X at the start": SALEAE.replace("\n", "\n-0.001,X,X\n", 1),
    "sigrok": sigrok_csv(LEVELS),
    "sigrok, names": sigrok_csv(LEVELS, labels="idle,data"),
    "sigrok, no labels": sigrok_csv(LEVELS, labels=""),
    "sigrok, 41 ns steps": sigrok_csv(LEVELS, **TIMED),
    "sigrok, changes": SIGROK,
    "sigrok, no unit": SIGROK.replace("nanoseconds", "Time"),
    "sigrok, time but no labels": SIGROK.replace("nanoseconds,logic,logic\n", ""),
    "sigrok, true times": sigrok_csv(LEVELS, labels="Time,a,b", time=lambda at: at * 1000 // 24),
    "sigrok, sample numbers": sigrok_csv(LEVELS, labels="Sample,a,b", time=str),
    "sigrok, blank rows": sigrok_csv(LEVELS).replace("1,1\n", "1,1\n\n"),
    "sigrok, spreadsheet": re.sub("(?m)^;.*", r'"\g<0>";;', semicolons(SIGROK)),
    "byte-order mark": SALEAE.encode("utf-8-sig"),
    "UTF-16": SALEAE.encode("utf-16"),
    "UTF-16, unmarked": SALEAE.encode("utf-16-be"),
    "code page": SALEAE.replace("Power", "Grün").encode("cp1252"),
    "carriage returns": SALEAE.replace("\r\n", "\r"),
    "semicolons": "sep=;\n" + semicolons(SALEAE),
    "quoted decimal commas": quote_all(SALEAE),
    "tabs and a title": "Strip 3, second try\n\n" + SALEAE.replace(",", "\t"),
    "empty cells": SALEAE.replace("\r\n", ",,\n,,,,\n"),
    "a column of notes": SALEAE.replace("data", "data,Notes").replace("1,1\r", "1,1,rise\r", 1),
    "exponents": semicolons(logic2(LEVELS, stamp=lambda ns: f"{ns / 1e9:E}")),
    "microseconds": logic2(LEVELS, stamp=lambda ns: ns / 1000).replace("[s]", "(µs)"),
    "a row of units": logic2(LEVELS, stamp=lambda ns: ns / 1000)
    .replace(" [s]", "")
    .replace("\n", "\n(us),,\n\n", 1),
    "VCD": VCD,
    "VCD, stated rate": vcd(LEVELS, tick_ns=0.1, comment="Acquisition with 2/8 channels at 24 MHz"),
    "VCD, 10 ns": vcd(LEVELS, tick_ns=10),
    "VCD, one line": VCD.replace("\n", " "),
    "VCD, vectors and comments": re.sub(" ([01])#", r" $comment 1# $end b\1 #", VCD),
    "VCD, changes undone at once": VCD.replace(" 0#", " 0# 1#\n0#"),
    "VCD, UTF-16": VCD.encode("utf-16"),
}


@pytest.fixture(autouse=True)
def small_blocks(monkeypatch):
    monkeypatch.setattr(text_module, "_BLOCK_CHARS", 3000)


def assert_is_the_waveform(result):
    assert result.exit_code == 0, result.output
    report = result.report
    assert (report["frames"], report["sample_ns"]) == (FRAMES, 41.667)
    assert report["widths_ns"]["t0h"] == [291.667, 333.333]
    assert report["widths_ns"]["period"] == [1291.667, 1333.333]
    assert report["cut_off_frames"] == []


@pytest.mark.parametrize("form", FORMS)
def test_every_text_form_gives_the_same_result(check, form):
    assert_is_the_waveform(check(FORMS[form]))


@pytest.mark.parametrize("version", [1, 2])
@pytest.mark.parametrize(("unit", "bit"), [(1, 1), (2, 9)])
def test_sessions_of_both_versions_give_it_too(check, tmp_path, version, unit, bit):
    names = ["idle", *[""] * (bit - 1), "data"]
    samples = LEVELS.astype(int) << bit | 1
    assert_is_the_waveform(check(session(tmp_path / "a.sr", samples, 24, version, unit, names)))


@pytest.mark.skipif(not shutil.which("sigrok-cli"), reason="sigrok-cli is not installed")
@pytest.mark.parametrize(
    "export", ["vcd", "csv", "csv:time=true:label=off", "csv:time=true:dedup=true:label=channel"]
)
def test_what_sigrok_itself_exports_gives_it_too(check, tmp_path, export):
    device = (
        "capturefile=logic-1\ntotal probes=2\nsamplerate=24 MHz\nprobe1=a\nprobe2=b\nunitsize=1"
    )
    path = session(tmp_path / "a.sr", LEVELS << 1, version=1, metadata=f"[device 1]\n{device}\n")
    assert_is_the_waveform(check(subprocess.check_output(["sigrok-cli", "-i", path, "-O", export])))


@pytest.mark.parametrize("text", [sigrok_csv(LEVELS), SIGROK], ids=["samples", "41 ns steps"])
def test_a_sigrok_csv_without_its_comments_needs_the_rate(check, text):
    bare = re.sub(";.*\n", "", text)
    assert "--sample-rate" in check(bare).stderr
    assert_is_the_waveform(check(bare, "--sample-rate", "24MHz"))


def with_line(text, number, line):
    lines = text.splitlines()
    lines[number - 1] = line
    return "\n".join(lines)


REFUSALS = {
    "the file is empty": "\n",
    "it is not a sigrok session": bytes(range(256)),
    "Saleae binary export": b"<SALEAE>\0\0\0\0",
    "it starts with 'Dear diary'": "Dear diary\n",
    "a header but no rows": "Time [s],a\n",
    "no column holds levels": "Time [s],Pixel\n0.0,red\n0.1,blue\n",
    "line 2 has 4 cells but the header has 3": SALEAE.replace(".", ","),
    "line 2: 'soon' is no time": with_line(SALEAE, 2, "soon,1,0"),
    "line 190: 'nan' is no time": with_line(SALEAE, 190, "nan,1,0"),
    "line 190: '' is no time": with_line(semicolons(SALEAE), 190, ";1;0"),
    "line 190: 'LED data' is '2', not 0 or 1": with_line(SALEAE, 190, "1.0,1,2"),
    "line 190: '#VALUE!' is no time": with_line(SALEAE, 190, "#VALUE!,1,0"),
    "line 190: '1.0,1' is not a row of 3 cells": with_line(SALEAE, 190, "1.0,1"),
    "line 190: '0.0' is earlier": with_line(SALEAE, 190, "0.0,1,0"),
    "line 4: '1.00E-04' is also the time of the row before; a spreadsheet": logic2(
        LEVELS, stamp=lambda ns: f"{ns / 1e9:.2E}"
    ),
    "line 6: '98.441' is no whole number of samples": with_line(SIGROK, 6, "98.441,1,1"),
    "the time column has no unit": sigrok_csv(LEVELS, labels="Row,a,b", time=str),
    "line 2 is over 3,000 characters": "Time [s],a\n" + "0" * 9000,
    "the level never changes on 'a', 'b'": "Time [s],a,b\n0,0,1\n1,0,1\n",
    "no $timescale": re.sub(r"\$timescale.*", "", VCD),
    "line 4: '1 year' is no timescale": with_line(VCD, 4, "$timescale 1 year $end"),
    "ends before $enddefinitions": VCD[:120],
    "line 99: time goes back": with_line(VCD, 99, "#5 1#"),
    "line 99: '1?' is neither a time nor a change": with_line(VCD, 99, "1?"),
    "a gap (X or Z) at 0.100000 ms": with_line(VCD, 14, "#100000 x#"),
}


@pytest.mark.parametrize("message", REFUSALS)
def test_an_unreadable_file_gets_the_line_and_the_cause(check, message):
    result = check(REFUSALS[message])
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr


@pytest.mark.parametrize(
    ("members", "message"),
    [
        ({"logic-1-3": None}, "'logic-1-3' are missing"),
        ({"metadata": None}, "no sigrok session"),
        ({"metadata": None, "xl/workbook.xml": ""}, "a spreadsheet; save it as CSV"),
        ({"metadata": "[device 1]\nprobe1=a"}, "give --sample-rate"),
        ({"metadata": "[device 1]\nsamplerate=1 MHz\nunitsize=0"}, "unitsize is '0'"),
        ({"metadata": "junk"}, "metadata is damaged"),
        ({"metadata": " " * 2_000_000}, "the limit is 1,048,576"),
        ({"version": 3}, "version '3'"),
    ],
)
def test_a_broken_session_is_refused(check, tmp_path, members, message):
    result = check(session(tmp_path / "a.sr", LEVELS << 1, **members))
    assert (result.exit_code, message in result.stderr) == (2, True)


def test_files_over_the_limit_are_refused_unread(check, tmp_path):
    packed = bytearray(session(tmp_path / "a.sr", LEVELS << 1, version=1).read_bytes())
    struct.pack_into("<I", packed, packed.index(b"PK\1\2") + 24, 4_100_000_000)
    assert re.search("unpacked.* 4,100,.*limit is 4,000,000,000", check(bytes(packed)).stderr)

    with open(tmp_path / "sparse.csv", "wb") as file:
        file.truncate(4_000_000_001)
    assert "4,000,000,001 bytes" in check(tmp_path / "sparse.csv").stderr
    (tmp_path / "sparse.csv").unlink()


@pytest.mark.parametrize("form", ["session", "Logic 2", "Logic 2, ISO", "sigrok, changes", "VCD"])
def test_random_damage_gets_a_verdict_or_a_message(check, tmp_path, form):
    whole = FORMS.get(form, "").encode() or session(tmp_path / "a.sr", LEVELS << 1).read_bytes()
    rng = random.Random(form)
    for _ in range(40):
        damaged = bytearray(whole[: rng.choice([None, None, rng.randrange(len(whole))])])
        for _ in range(2):
            at = rng.randrange(rng.choice([200, len(whole)]))
            damaged[at : at + 1] = bytes([rng.choice(b'\n\0\xff ",;.-#$e019')])
        result = check(bytes(damaged))
        assert (
            "cannot check" in result.stderr if result.exit_code == 2 else result.report["verdict"]
        )
