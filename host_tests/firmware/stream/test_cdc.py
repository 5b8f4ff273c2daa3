"""The second port against the USB specifications: USB 2.0 chapter 9, CDC 1.2 and PSTN 1.2."""

import struct

import pytest
from rzled_dev.usb_host import descriptors, setup
from rzled_tools.sim.modules.machine import USBDevice

BUILTIN = USBDevice.BUILTIN_DEFAULT.desc_cfg
SETUP, DATA, ACK = 1, 2, 3


@pytest.fixture
def function(board):
    from rzled.stream._second_port import SerialFunction

    return SerialFunction(interface=2, endpoint=3, name_index=5)


def test_the_configuration_counts_what_it_holds_and_keeps_the_repls_port(function):
    configuration = bytes(function.added_to(BUILTIN))
    parts = list(descriptors(configuration))
    assert struct.unpack("<HB", configuration[2:5]) == (len(configuration), 4)
    assert configuration[5 : len(BUILTIN)] == BUILTIN[5:]
    assert [part[2] for part in parts if part[1] == 4] == [0, 1, 2, 3]
    addresses = [part[2] for part in parts if part[1] == 5]
    assert len(set(addresses)) == len(addresses) == 6


def test_the_function_is_a_cdc_abstract_control_model(function):
    added = descriptors(bytes(function.added_to(BUILTIN))[len(BUILTIN) :])

    def take(layout):
        part = next(added)
        assert part[0] == struct.calcsize("<B" + layout)
        return struct.unpack("<" + layout, part[1:])

    communications, acm, data, functional, interrupt, bulk = 0x02, 0x02, 0x0A, 0x24, 3, 2
    assert take("7B") == (11, 2, 2, communications, acm, 0, 0)
    assert take("8B") == (4, 2, 0, 1, communications, acm, 0, 5)
    assert take("BBH") == (functional, 0, 0x0120)  # the header must come first
    assert take("4B") == (functional, 1, 0, 3)
    assert take("3B") == (functional, 2, 0b0110)  # D1: line coding and state; D2: break
    assert take("4B") == (functional, 6, 2, 3)
    assert take("BBBHB") == (5, 0x83, interrupt, 8, 16)
    assert take("8B") == (4, 3, 0, 2, data, 0, 0, 0)
    assert take("BBBHB") == (5, 0x04, bulk, 64, 0)
    assert take("BBBHB") == (5, 0x84, bulk, 64, 0)
    assert not list(added) and function.out_endpoint == 4


def test_the_line_coding_reads_back_as_it_was_set(function):
    get, put = setup(0xA1, 0x21, 0, 2, 7), setup(0x21, 0x20, 0, 2, 7)
    assert struct.unpack("<IBBB", function.answer(SETUP, get)) == (115200, 0, 0, 8)
    function.answer(SETUP, put)[:] = coding = struct.pack("<IBBB", 2_000_000, 2, 1, 7)
    assert function.answer(DATA, put) is function.answer(ACK, put) is True
    assert function.answer(SETUP, get) == coding


@pytest.mark.parametrize(
    "request_, accepted",
    [
        (setup(0x21, 0x22, 3, 2), True),  # SET_CONTROL_LINE_STATE
        (setup(0x21, 0x22, 0, 2), True),
        (setup(0x21, 0x23, 0xFFFF, 2), True),  # SEND_BREAK
        (setup(0x21, 0x02, 1, 2, 2), False),  # SET_COMM_FEATURE, which D0 does not offer
        (setup(0x21, 0x22, 3, 3), False),  # to the data interface
        (setup(0xA1, 0x20, 0, 2, 7), False),  # in the wrong direction
        (setup(0x41, 0x22, 0, 2), False),  # a vendor's
        (setup(0x01, 0x0B, 0, 2), False),  # SET_INTERFACE, which TinyUSB then answers
    ],
)
def test_it_takes_the_requests_that_it_offers_and_stalls_the_rest(function, request_, accepted):
    assert function.answer(SETUP, request_) is accepted
