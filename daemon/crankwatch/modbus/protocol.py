"""Requests and their answers, in pymodbus's frames.

Its ready-made servers do not fit: on a line shared with other devices the serial one loses its
place in their answers, it opens its port on the event loop, and both accept some writes.
"""

from pymodbus.constants import ExcCodes
from pymodbus.exceptions import ModbusException
from pymodbus.framer import FramerRTU, FramerSocket
from pymodbus.pdu import DecodePDU, ExceptionResponse, ModbusPDU
from pymodbus.pdu.register_message import (
    ReadHoldingRegistersRequest,
    ReadHoldingRegistersResponse,
    ReadInputRegistersResponse,
)

from crankwatch.modbus.registers import Registers

LONGEST_FRAME = 256
_READS = {
    response.function_code: response
    for response in (ReadHoldingRegistersResponse, ReadInputRegistersResponse)
}
# The standard lets a TCP client use these for "whichever device has this address".
_ANY_TCP_UNIT = (0, 255)
_EXCEPTION_FLAG = 0x80

_decoder = DecodePDU(is_server=True)
_rtu, _tcp = FramerRTU(_decoder), FramerSocket(_decoder)


def answer_tcp(frame: bytes, unit: int, registers: Registers) -> bytes:
    _, asked, transaction, request = _tcp.decode(frame)
    if asked == unit or asked in _ANY_TCP_UNIT:
        response = _answer(request, registers)
    else:
        response = ExceptionResponse(request[0], ExcCodes.GATEWAY_NO_RESPONSE)
    response.dev_id, response.transaction_id = asked, transaction
    return _tcp.buildFrame(response)


def answer_rtu(heard: bytes, unit: int, registers: Registers) -> bytes | None:
    """The answer, if what the line has carried ends in a request to this unit.

    A master waits after it asks, so a request is always the last thing heard. Whatever comes
    before it is noise, an echo, or the talk of other devices.
    """
    for start in range(len(heard) - FramerRTU.MIN_SIZE + 1):
        if heard[start] == unit and _is_request(heard[start:], alone=start == 0):
            response = _answer(heard[start + 1 : -2], registers)
            response.dev_id = unit
            return _rtu.buildFrame(response)
    return None


def _is_request(frame: bytes, *, alone: bool) -> bool:
    checksum = int.from_bytes(frame[-2:], "big")
    if frame[1] & _EXCEPTION_FLAG or not FramerRTU.check_CRC(frame[:-2], checksum):
        return False
    try:
        size = _decoder.calculateRtuFrameSize(frame)
    except IndexError:
        return False
    # The size of an unknown function is not known, and a checksum alone may fit by chance.
    return size == len(frame) if size else alone


def _answer(request: bytes, registers: Registers) -> ModbusPDU:
    function = request[0]
    if function not in _READS:
        return ExceptionResponse(function, ExcCodes.ILLEGAL_FUNCTION)
    try:
        asked = _decoder.decode(request)
    except ModbusException:
        return ExceptionResponse(function, ExcCodes.ILLEGAL_VALUE)
    if not 1 <= asked.count <= ReadHoldingRegistersRequest.MAX_COUNT:
        return ExceptionResponse(function, ExcCodes.ILLEGAL_VALUE)
    values = registers.read(asked.address, asked.count)
    if values is None:
        return ExceptionResponse(function, ExcCodes.ILLEGAL_ADDRESS)
    return _READS[function](registers=[value & 0xFFFF for value in values])
