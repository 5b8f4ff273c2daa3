"""Scenes, and the file that keeps them."""

import errno
import json
import os
import random
from pathlib import Path

import pytest
from cut_flash import Flash
from lamp import BLUE, RED, Lamp
from rzled import Light, Scenes, Strip

FILE = Path("scenes.json")
FILM = {"Film": [{"on": False}, {"effect": "ocean"}]}
# As the first release with scenes wrote it. It must open in every later one.
FORMAT_1 = b"""{"format": 1, "scenes": [
{"number":4,"name":"Read","lights":[{"on":true,"brightness":0.5,"colour":[0,0,255],\
"effect":"solid","palette":{"0":[255,0,0],"255":[0,0,9]},"speed":2},{"on":false}]}
]}"""


@pytest.fixture
def lights(board, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    strip = Strip(2, 4)
    return [Light(strip, strip.segment(0, 2)), Light(strip, strip.segment(2, 4))]


def states(lights):
    return [light.state for light in lights]


def opened(lights, given=FILM):
    return Scenes(lights, given, save=str(FILE))


def test_a_given_scene_switches_on_what_it_names_and_leaves_the_rest(lights):
    scenes = Scenes(lights, [("Film", FILM["Film"]), ("Shelf", [None, {"colour": RED}])])
    lights[1].set(on=False, brightness=0.3)
    desk, shelf = states(lights)
    scenes.recall("Film")
    assert states(lights) == [desk | {"on": False}, shelf | {"on": True, "effect": "ocean"}]
    scenes.recall("shelf")
    assert not lights[0].state["on"] and lights[1].state["colour"] == RED
    assert scenes.names == ["Film", "Shelf"] and scenes.current == "Shelf"


def test_a_lone_light_needs_no_lists_and_a_scene_fades_as_asked(board):
    lamp = Lamp(board, colour=RED)
    lamp.film(1)
    Scenes(lamp.light, {"Blue": {"colour": BLUE}}).recall("Blue", fade_s=2)
    assert 100 < lamp.settled()[2] < 200 and lamp.settled() == BLUE


def test_current_ends_with_any_change_even_one_that_is_undone(lights):
    scenes = Scenes(lights, FILM)
    assert scenes.current is None
    scenes.recall("Film")
    next(lights[1])
    assert scenes.current == "Film"
    lights[1].toggle()
    next(lights[1])
    lights[1].toggle()
    assert scenes.current is None


def test_stored_scenes_outlast_a_restart_with_their_numbers(lights, capsys):
    scenes = opened(lights)
    lights[0].set(colour=RED, brightness=0.25, palette={0: RED, 99: BLUE})
    wanted = states(lights)
    scenes.store('Küche "1"')
    scenes.store("Late", 9)
    scenes.recall("Film")
    scenes = opened(lights, FILM | {"New": [{}, {}]})
    assert scenes.numbers == {"Film": 1, 'Küche "1"': 2, "New": 3, "Late": 9}
    scenes.recall('Küche "1"')
    assert states(lights) == wanted and os.listdir() == [FILE.name]
    scenes.remove("Late")
    assert opened(lights).stored == ['Küche "1"'] and not capsys.readouterr().out


def test_an_emoji_that_json_has_left_in_two_halves_is_joined(lights):
    scenes = opened(lights, None)
    scenes.store("\ud83c\udfac Film\udc00")
    assert opened(lights, None).names == ["\N{CLAPPER BOARD} Film"]


def test_a_stored_scene_hides_the_scripts_until_it_is_removed(lights):
    scenes = opened(lights)
    scenes.store("film")
    opened(lights).recall("Film")
    assert lights[0].state["on"] and scenes.numbers == {"film": 1}
    scenes.remove("Film")
    assert scenes.current is None
    scenes.recall("Film")
    assert not lights[0].state["on"]


@pytest.mark.parametrize("data", [FORMAT_1, b"\xef\xbb\xbf" + FORMAT_1.replace(b"\n", b"\r\n")])
def test_format_1_opens(lights, data):
    FILE.write_bytes(data)
    scenes = opened(lights)
    scenes.recall("Read")
    palette = {0: RED, 255: (0, 0, 9)}
    desk = {"on": True, "brightness": 0.5, "colour": BLUE, "effect": "solid", "speed": 2}
    assert lights[0].state == desk | {"palette": palette} and not lights[1].state["on"]
    assert scenes.numbers == {"Film": 1, "Read": 4}


def test_what_no_longer_fits_gets_one_line_and_stays_in_the_file(lights, capsys):
    FILE.write_bytes(FORMAT_1.replace(b"solid", b"lava"))
    scenes = opened(lights[0], None)
    scenes.recall("Read")
    [line] = capsys.readouterr().out.splitlines()
    assert "it is for 2 lights, not 1" in line and "no effect 'lava'" in line
    assert lights[0].state["colour"] == BLUE
    scenes.store("Other")
    assert json.loads(FILE.read_text())["scenes"][1]["lights"][0]["effect"] == "lava"


@pytest.mark.parametrize(
    "data, names",
    [
        (FORMAT_1[:-9], []),
        (b'{"format": 1}', []),
        (FORMAT_1.replace(b"\n]", b",3]"), ["Read"]),
        (FORMAT_1.replace(b"\n]", b',{"number":5,"name":"READ","lights":[{}]}]'), ["Read"]),
        (FORMAT_1.replace(b"\n]", b',{"number":5,"name":"A","lights":[1]}]'), ["Read"]),
    ],
    ids=range(5),
)
def test_a_damaged_file_gets_one_line_and_is_kept_beside_the_next(lights, capsys, data, names):
    FILE.write_bytes(data)
    scenes = opened(lights)
    assert scenes.stored == names
    scenes.store("New")
    assert opened(lights).stored == ["New", *names]
    [line] = capsys.readouterr().out.splitlines()
    assert line.startswith("rzled: scenes.json is") and Path("scenes.json.bad").read_bytes() == data


def test_a_newer_format_is_left_as_it_is(lights):
    FILE.write_text('{"format": 2}')
    with pytest.raises(OSError, match=r"scenes\.json is left as it is: its format is 2"):
        opened(lights).store("New")
    assert FILE.read_text() == '{"format": 2}'


def test_a_full_flash_is_an_error_and_changes_nothing(lights, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC)

    FILE.write_bytes(FORMAT_1)
    scenes = opened(lights)
    with monkeypatch.context() as patch, pytest.raises(OSError, match="is the flash full"):
        patch.setattr("io.open", full)
        scenes.remove("Read")
    assert scenes.stored == ["Read"] and FILE.read_bytes() == FORMAT_1


def test_the_limits_are_named_and_what_was_stored_stays(lights):
    scenes = opened(lights)
    for at in range(16):
        scenes.store(str(at))
    with pytest.raises(ValueError, match="at most 16 scenes can be stored"):
        scenes.store("More")
    for light in lights:
        light.set(palette=[(255, 255, 255)] * 256)
    scenes.store("0")
    with pytest.raises(ValueError, match=r"the scenes may take 16000 bytes, not 17\d\d\d"):
        scenes.store("1")
    assert opened(lights).stored == [str(at) for at in range(16)]


@pytest.mark.parametrize(
    "mistake, words",
    [
        (lambda lights: Scenes(3), "lights must be a Light or a list of them, not 3"),
        (lambda lights: Scenes(lights, "Film"), "given must be a dict of scenes"),
        (lambda lights: Scenes(lights, {"A": ["on"]}), "'A' must have a dict for each light"),
        (lambda lights: Scenes(lights, {"A": [{"color": 1}]}), "a light has no color"),
        (lambda lights: Scenes(lights, {"A": [{}], "a": [{}]}), "'a' is given twice"),
        (lambda lights: Scenes(lights, save=True), "save must be a file's name"),
        (lambda lights: Scenes(lights).store("n" * 33), "length must be 1 to 32, not 33"),
        (lambda lights: Scenes(lights, FILM).recall("Flim"), "no scene 'Flim'; there are Film"),
        (lambda lights: Scenes(lights, FILM).recall("Film", -1), "fade_s must be 0 to 86400"),
        (lambda lights: Scenes(lights, FILM).remove("Film"), "the script's own"),
    ],
)
def test_mistakes_are_named(lights, mistake, words):
    with pytest.raises((TypeError, ValueError), match=words):
        mistake(lights)


def test_a_thousand_power_cuts_lose_no_scene_that_was_stored(lights, capsys):
    dice, flash, cuts = random.Random(1), Flash(), 0

    def contents(flash):
        with flash.mounted():
            scenes = opened(lights)
        return {name: scenes.recall(name) or states(lights) for name in scenes.stored}

    with flash.mounted():
        scenes = opened(lights)
    new = {}
    while cuts < 1000:
        old, name = new, dice.choice("ABCDEF")
        flash.cuts.clear()
        with flash.mounted():
            if name in old and dice.random() < 0.3:
                scenes.remove(name)
                new = {key: old[key] for key in old.keys() - {name}}
            else:
                lights[0].set(brightness=dice.random(), colour=dice.getrandbits(24))
                scenes.store(name)
                new = old | {name: states(lights)}
        found = [contents(Flash(image)) for image in flash.cuts]
        olds = found.count(old)
        assert 0 < olds < len(found) and found == [old] * olds + [new] * (len(found) - olds)
        cuts += len(found)
    assert not capsys.readouterr().out
