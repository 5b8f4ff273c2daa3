import pytest
from rzled_tools.sim.errors import Unsupported

FAST = "@micropython.asm_thumb\ndef double(r0):\n    add(r0, r0, r0)\n"


def test_a_function_may_be_defined_and_is_named_when_called(run):
    assert run(FAST + "print('ran')") == "ran"
    with pytest.raises(Unsupported, match=r"inline assembly function double\(\) is not simulated"):
        run(FAST + "double(2)")


@pytest.mark.parametrize("caught", ["SyntaxError", "(ImportError, SyntaxError)", "Exception", ""])
def test_a_fallback_is_taken(run, caught):
    source = (
        f"try:\n from fast import double\nexcept {caught}:\n double = lambda n: 2 * n\n"
        "import fast\nprint(double(4))"
    )
    assert run(source, {"fast.py": FAST}) == "8"


def test_a_handler_around_the_whole_program_is_no_fallback(run):
    source = "def main():\n import fast\n print('ran')\ntry:\n main()\nexcept Exception:\n pass"
    assert run(source, {"fast.py": FAST}) == "ran"
