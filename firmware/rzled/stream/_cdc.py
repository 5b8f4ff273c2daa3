"""The descriptors and control requests of a USB serial port (CDC 1.2, abstract control model)."""

from .._viper import const

PACKET = const(64)

_IN = const(0x80)
_SETUP_STAGE = const(1)
_CLASS_TO_INTERFACE = const(0x21)
_SET_LINE_CODING = const(0x20)
_GET_LINE_CODING = const(0x21)
_SET_CONTROL_LINE_STATE = const(0x22)
_SEND_BREAK = const(0x23)


class SerialFunction:
    """Takes two interfaces and two endpoints from those given. Its settings change nothing."""

    def __init__(self, interface: int, endpoint: int, name_index: int) -> None:
        self._interface, self._endpoint, self._name_index = interface, endpoint, name_index
        self.out_endpoint = endpoint + 1
        self._line_coding = bytearray(b"\x00\xc2\x01\x00\x00\x00\x08")  # 115200 baud, 8N1

    def added_to(self, configuration: bytes) -> bytearray:
        control, data, name = self._interface, self._interface + 1, self._name_index
        result = bytearray(configuration)
        for descriptor in (
            (0x0B, control, 2, 2, 2, 0, 0),  # association: two interfaces, communications, ACM
            (0x04, control, 0, 1, 2, 2, 0, name),  # control interface, with one endpoint
            (0x24, 0, 0x20, 0x01),  # header: CDC 1.20
            (0x24, 1, 0, data),  # call management: none
            (0x24, 2, 0x06),  # ACM: line coding, line state and break
            (0x24, 6, control, data),  # union
            (0x05, _IN | self._endpoint, 3, 8, 0, 16),  # interrupt endpoint, never used
            (0x04, data, 0, 2, 0x0A, 0, 0, 0),  # data interface, with two
            (0x05, self.out_endpoint, 2, PACKET, 0, 0),  # bulk
            (0x05, _IN | self.out_endpoint, 2, PACKET, 0, 0),  # bulk, never used
        ):
            result.append(len(descriptor) + 1)
            result.extend(bytes(descriptor))
        result[2], result[3], result[4] = len(result) & 255, len(result) >> 8, data + 1
        return result

    def answer(self, stage: int, request: "bytes | memoryview") -> "bool | bytearray":
        """As USBDevice wants it: the buffer of the data stage, or whether to go on."""
        if request[0] & ~_IN != _CLASS_TO_INTERFACE or request[4] != self._interface:
            return False
        if stage != _SETUP_STAGE:
            return True
        if request[0] & _IN:
            return request[1] == _GET_LINE_CODING and self._line_coding
        if request[1] == _SET_LINE_CODING:
            return self._line_coding
        return request[1] == _SET_CONTROL_LINE_STATE or request[1] == _SEND_BREAK
