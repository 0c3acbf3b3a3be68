"""CRC-16/MODBUS, which DWIN uses in frames and in files."""

from functools import cache

import numpy as np

_RUN, _MANY_RUNS = 64, 64  # bytes that are worked through side by side with others, and when that pays


def _crc_step(crc: int) -> int:
    for _ in range(8):
        crc = (crc >> 1) ^ (0xA001 if crc & 1 else 0)
    return crc


_CRC_TABLE = [_crc_step(byte) for byte in range(256)]


@cache
def _after_zeros() -> tuple[list[int], list[int]]:
    """What a run of zeros makes of a CRC's low byte, and of its high byte."""
    low, high = (
        [int.from_bytes(crc16_modbus(bytes(_RUN), byte << shift), "little") for byte in range(256)]
        for shift in (0, 8)
    )
    return low, high


def _crc_of_runs(data: bytes, crc: int) -> int:
    """A CRC is linear, so each run's own can be worked out apart and joined on afterwards."""
    table, own = np.array(_CRC_TABLE, np.uint16), np.zeros(len(data) // _RUN, np.uint16)
    for column in np.frombuffer(data, np.uint8).reshape(-1, _RUN).T:
        own = (own >> 8) ^ table.take((own ^ column) & 0xFF)
    low, high = _after_zeros()
    for each in own.tolist():
        crc = low[crc & 0xFF] ^ high[crc >> 8] ^ each
    return crc


def crc16_modbus(data: bytes, crc: int = 0xFFFF) -> bytes:
    """Low byte first. `crc` is the result for whatever came before `data`."""
    if len(data) >= _RUN * _MANY_RUNS:
        whole = len(data) // _RUN * _RUN
        crc, data = _crc_of_runs(data[:whole], crc), data[whole:]
    for byte in data:
        crc = (crc >> 8) ^ _CRC_TABLE[(crc ^ byte) & 0xFF]
    return crc.to_bytes(2, "little")
