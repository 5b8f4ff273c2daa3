import pytest


@pytest.fixture
def bus(rzled_board):
    from machine import I2C

    return I2C(0)


def test_a_scan_finds_common_parts_or_those_that_were_set(rzled_board, bus):
    assert {0x27, 0x3C, 0x68, 0x76} < set(bus.scan())
    rzled_board.i2c_addresses = 0x62, 0x10
    assert bus.scan() == [0x10, 0x62]
    with pytest.raises(ValueError, match="0x08 to 0x77, not 0x78"):
        rzled_board.i2c_addresses = [0x78]


def test_the_clock_chip_keeps_the_date_that_it_is_given(rzled_board, bus):
    assert bus.readfrom_mem(0x68, 0, 7).hex(" ") == "00 00 00 05 01 01 21"
    bus.writeto_mem(0x68, 0, bytes.fromhex("58 59 23 03 28 02 24"))
    rzled_board.advance(ms=3000)
    bus.writeto(0x68, b"\0")
    bus.readfrom_into(0x68, date := bytearray(8))
    assert date.hex(" ") == "01 00 00 04 29 02 24 00"
    assert bus.readfrom_mem(0x76, 0, 2) == bytes(2)
