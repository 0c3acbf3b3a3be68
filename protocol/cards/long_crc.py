"""CRC-16/MODBUS of megabytes, such as a picture library. Byte by byte, that takes Python most of a second."""

import numpy as np

from ..formats.crc import crc16_modbus

_LANE = 1024  # bytes
_FEW_LANES = 32


def _after_word() -> np.ndarray:
    """By the CRC so far, XOR the next two bytes: the CRC after them."""
    table = np.arange(0x10000, dtype=np.uint16)
    for _ in range(16):
        table = table >> 1 ^ (table & 1) * np.uint16(0xA001)
    return table


def long_crc(data: bytes) -> bytes:
    """The data is cut into lanes, whose CRCs are worked out side by side and then joined."""
    if len(data) < _FEW_LANES * _LANE:
        return crc16_modbus(data)
    table, odd = _after_word(), len(data) % _LANE
    words = np.frombuffer(data, "<u2", offset=odd).reshape(-1, _LANE // 2)
    # Starting from zero, each lane gives its own share of the CRC. `carried` shows what a lane of zeros
    # makes of each high and each low byte of the CRC before it.
    shares = np.zeros(len(words), np.uint16)
    carried = np.concatenate([np.arange(256), np.arange(256) << 8])
    for column in words.T:
        shares, carried = table[shares ^ column], table[carried]
    low, high = carried[:256].tolist(), carried[256:].tolist()
    crc = int.from_bytes(crc16_modbus(data[:odd]), "little")
    for share in shares.tolist():
        crc = low[crc & 0xFF] ^ high[crc >> 8] ^ share
    return crc.to_bytes(2, "little")
