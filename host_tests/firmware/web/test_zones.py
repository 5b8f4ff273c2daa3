"""A server of several lights: WLED's segments and presets, and the user's own controls."""

import pytest
from lamp import BLUE, GREEN, RED
from rzled_dev import stream_packets

DARK = 0, 0, 0


def levels(state):
    return [(level["on"], level["bri"]) for level in (state, *state["seg"])]


def test_each_light_is_a_segment(study):
    whole = study.ask("GET", "/json").json()
    keys = "id", "n", "start", "stop"
    segments = [[segment[key] for key in keys] for segment in whole["state"]["seg"]]
    assert segments == [[0, "Desk", 0, 2], [1, "Light 2", 2, 4]]
    assert whole["effects"] == [*study.desk.names, "mine"]
    assert whole["info"]["leds"]["seglc"] == [5, 5] and whole["info"]["name"] == "Study"
    state = study.post({"seg": [{"id": 1, "on": True, "bri": 128, "stop": 1}], "tt": 0})
    assert levels(state) == [(True, 255), (True, 255), (True, 128)] and state["seg"][1]["len"] == 2
    assert study.both(50) == (RED, (0, 0, 58))
    assert levels(study.post({"seg": [{"on": False}]})) == [(True, 128), (False, 255), (True, 128)]
    assert study.both() == (DARK, (0, 0, 58))


def test_an_object_without_an_id_is_for_all(study):
    study.post({"seg": {"col": [GREEN]}})
    assert study.both() == (GREEN, GREEN)
    study.post({"seg": {"id": 1, "fx": 11}})
    assert study.both() == (GREEN, (1, 2, 3))


def test_an_effect_that_one_light_lacks_changes_none(study):
    reply = study.ask("POST", "/json/state", {"on": False, "seg": {"fx": 7}})
    assert reply.status == 400 and "'fire', is not one of this light's" in reply.json()["error"]
    assert study.both() == (RED, BLUE)


def test_the_top_level_dims_in_proportion_and_loses_nothing(study):
    study.shelf.set(brightness=0.4)
    assert levels(study.post({"bri": 100})) == [(True, 100), (True, 100), (True, 40)]
    study.post({"bri": 1})
    assert levels(study.post({"bri": 255})) == [(True, 255), (True, 255), (True, 102)]


def test_switching_on_brings_back_those_that_were_on(study):
    study.desk.toggle()  # as by a button
    study.wait(50)
    study.shelf.toggle()
    assert study.both() == (DARK, DARK) and not study.post({})["on"]
    assert study.post({"on": "t"})["on"] and study.both() == (DARK, BLUE)
    study.desk.toggle()
    study.post({"on": False, "seg": {"on": True}})
    assert study.both() == (DARK, DARK)
    study.post({"bri": 255})
    assert study.both() == (RED, BLUE)


def test_a_whole_state_that_is_sent_back_restores_it(study):
    study.desk.set(brightness=0.8)
    study.shelf.set(brightness=0.2)
    saved = study.post({})
    study.post({"seg": [{"bri": 102, "fx": 7}]})
    assert study.post(saved) == saved and study.shelf.state["brightness"] == 0.2


def test_the_timer_is_for_all_and_they_come_back_together(study):
    assert study.post({"nl": {"on": True, "dur": 1}})["nl"]["rem"] == 60
    study.desk.off_after(59.95)
    study.board.advance(ms=59_500)
    assert study.both(1000) == (DARK, DARK)
    assert levels(study.post({"on": True})) == [(True, 255)] * 3 and study.both() == (RED, BLUE)


def test_a_stream_fills_the_lights_in_turn_and_each_dims_its_own_part(study):
    def stream():
        for _ in range(20):
            study.board.send_udp(4048, stream_packets.ddp(bytes([200] * 6 + [100] * 6)))
            study.wait(33)
        return study.both(0)

    study.wait(5)
    assert stream() == ((200,) * 3, (100,) * 3)
    study.desk.set(brightness=0.5)
    assert stream() == ((45,) * 3, (100,) * 3)
    study.desk.toggle()
    assert study.both() == (DARK, (100,) * 3) and study.both(2600) == (DARK, BLUE)


def presets(study):
    return {key: entry.get("n") for key, entry in study.ask("GET", "/presets.json").json().items()}


def test_scenes_are_presets(study):
    assert list(presets(study).items()) == [("0", None), ("1", "Film")]
    assert study.post({"psave": 7, "n": "Read", "ib": True, "sb": True})["ps"] == 7
    assert study.post({"ps": 1})["ps"] == 1 and study.both() == (DARK, GREEN)
    assert study.post({"ps": 99})["ps"] == 1 and study.post({"bri": 9})["ps"] == -1
    assert study.post({"ps": "7", "tt": 0})["ps"] == 7 and study.both(50) == (RED, BLUE)
    assert study.post({"ps": "~"})["ps"] == 1
    study.post({"psave": 0, "n": "2026"})
    study.post({"psave": 9, "on": False})
    assert study.post({"pdel": 7})["ps"] == 9
    assert presets(study) == {"0": None, "1": "Film", "2": "Scene 2026", "9": "Preset 9"}


@pytest.mark.parametrize(
    "request_, words",
    [
        ({"psave": 251, "on": False}, "psave must be 0 to 250, not 251"),
        ({"psave": 2, "n": "", "on": False}, "length must be 1 to 32, not 0"),
        ({"ps": 1, "bri": 999}, "bri must be 0 to 255"),
        ({"pdel": 1, "on": False}, "'Film' is the script's own"),
    ],
)
def test_a_bad_request_for_presets_changes_nothing(study, request_, words):
    reply = study.ask("POST", "/json/state", request_)
    assert reply.status == 400 and words in reply.json()["error"]
    assert study.both() == (RED, BLUE) and study.scenes.names == ["Film"]


def test_clients_hear_of_what_the_script_does_with_its_scenes(study):
    socket = study.listen()
    [first] = study.messages(socket)
    study.scenes.store("Now")
    [stored] = study.messages(socket)
    study.scenes.recall("Film")
    recalled = study.messages(socket)[-1]
    assert [news["state"]["ps"] for news in (first, stored, recalled)] == [-1, 2, 1]
    assert [news["info"]["fs"]["pmt"] for news in (first, stored, recalled)] == [1, 2, 2]


def test_a_users_controls_call_back_and_all_clients_see_the_text(lamp):
    calls = []

    async def later():
        calls.append("later")

    lamp.server.add_text("Message", calls.append, "Hi")
    lamp.server.add_button("Ring", lambda: calls.append("rung"))
    lamp.server.add_button("Later", later)
    socket = lamp.listen()
    for at in range(3):
        lamp.post({"control": {"id": at, "value": '"Grüße" <b>'}})
    controls = lamp.messages(socket)[-1]["info"]["rzled"]["controls"]
    assert calls == ['"Grüße" <b>', "rung", "later"]
    assert controls == [["Message", '"Grüße" <b>'], ["Ring", None], ["Later", None]]


@pytest.mark.parametrize(
    "control, words, prints",
    [
        ({"id": 0, "value": "x"}, "invalid literal", False),
        ({"id": 0, "value": "9" * 201}, "length must be 0 to 200, not 201", False),
        ({"id": 0}, "value must be a string", False),
        ({"id": 2}, "id must be 0 to 1, not 2", False),
        ({"id": 1}, "Broken has failed: ZeroDivisionError", True),
    ],
)
def test_a_control_that_refuses_or_fails_is_reported(lamp, capsys, control, words, prints):
    lamp.server.add_text("Count", int, "3")
    lamp.server.add_button("Broken", lambda: 1 // 0)
    reply = lamp.ask("POST", "/json/state", {"control": control})
    assert reply.status == 400 and words in reply.json()["error"]
    assert ("Traceback" in "".join(capsys.readouterr())) == prints
    assert lamp.ask("GET", "/json/info").json()["rzled"]["controls"][0] == ["Count", "3"]


def test_mistakes_in_controls_are_named(lamp):
    with pytest.raises(TypeError, match="callback must be a function, not None"):
        lamp.server.add_button("Ring", None)
    with pytest.raises(ValueError, match="the label's length must be 1 to 32, not 0"):
        lamp.server.add_text("", print)
    for _ in range(8):
        lamp.server.add_button("Ring", print)
    with pytest.raises(ValueError, match="the number of controls must be 1 to 8, not 9"):
        lamp.server.add_button("Ring", print)
    assert lamp.post({})["on"]
