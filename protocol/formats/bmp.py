"""BMP files of 16 or 32 bits a pixel, with any bit masks. Pillow knows only a few, and drops their alpha."""

import struct

import numpy as np
from numpy.typing import NDArray
from PIL import Image

from ..palette import widen

_PLAIN, _MASKS, _MASKS_WITH_ALPHA = 0, 3, 6  # BI_RGB, BI_BITFIELDS, BI_ALPHABITFIELDS
_PLAIN_MASKS = {16: (0x7C00, 0x03E0, 0x001F), 32: (0xFF0000, 0xFF00, 0xFF)}
_HEADER, _MASKS_AT = 14, 54
_OS2_HEADERS = 12, 16, 64


def masked_size(data: bytes) -> tuple[int, int] | None:
    """Width and height, if this is such a file."""
    if not data.startswith(b"BM"):
        return None
    header, width, height, _, bits, kind = struct.unpack_from("<IiiHHI", data.ljust(_MASKS_AT), _HEADER)
    ours = header not in _OS2_HEADERS and bits in _PLAIN_MASKS and kind in (_PLAIN, _MASKS, _MASKS_WITH_ALPHA)
    return (width, abs(height)) if ours else None


def _channel(values: NDArray[np.unsignedinteger], mask: int) -> NDArray[np.uint8]:
    """Widened by repeating its bits, as everywhere else, so that even dithering keeps the file's values."""
    shift, bits = max((mask & -mask).bit_length() - 1, 0), mask.bit_count()
    if mask >> shift != (1 << bits) - 1 or mask >> 8 * values.itemsize:
        raise ValueError("impossible bit mask")
    spare = max(bits - 8, 0)
    return widen(bits - spare)[(values & mask) >> shift + spare]


def read_masked(data: bytes) -> Image.Image:
    start, header, width, height, _, bits, kind = struct.unpack_from("<IIiiHHI", data, 10)
    if width <= 0 or not height or header < 40:
        raise ValueError("impossible header")
    masks = _PLAIN_MASKS[bits] if kind == _PLAIN else struct.unpack_from("<3I", data, _MASKS_AT)
    declared = header >= 56 or kind == _MASKS_WITH_ALPHA
    (alpha,) = struct.unpack_from("<I", data, _MASKS_AT + 12) if declared else (0,)
    if not any(masks):  # some programs leave them empty for the usual order
        masks, alpha = _PLAIN_MASKS[bits], 0xFF000000
    size, stride = bits // 8, (width * bits + 31) // 32 * 4
    values = np.ndarray((abs(height), width), f"<u{size}", data, start, (stride, size))
    values = values[::-1] if height > 0 else values
    channels = [_channel(values, mask) for mask in masks]
    alpha &= (1 << bits) - 1
    # Programs also declare an alpha channel and never fill it in.
    if not any(alpha & mask for mask in masks) and (cover := _channel(values, alpha)).any():
        channels.append(cover)
    return Image.fromarray(np.dstack(channels))


def embedded_profile(data: bytes) -> bytes | None:
    """The colour profile that a version 5 header points to."""
    if data[_HEADER] != 124 or data[70:74] != b"DEBM":
        return None
    start, size = struct.unpack_from("<II", data, 126)
    return data[_HEADER + start :][:size]
