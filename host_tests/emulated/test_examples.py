import pytest
from leds import EXAMPLE_PINS, STANDALONE_EXAMPLES, frames
from rzled import chips

QUIET_NS = 50_000  # longer than any bit, shorter than any reset


@pytest.mark.parametrize("path", STANDALONE_EXAMPLES, ids=lambda path: path.stem)
def test_each_example_lights_its_leds_in_spec(boot, path):
    pin, chip = list(EXAMPLE_PINS[path.stem].items())[-1]
    pico = boot([pin])
    edges = pico.edges[pin]
    pico.start(path.read_text(), exact=False)
    while not edges or pico.now_ns - edges[-1][0] < QUIET_NS:
        assert b"Traceback" not in pico.from_board and pico.now_ns < 2e9, pico.from_board
        pico.step()
    [frame] = frames(edges, chips.get(chip))
    assert any(frame)
