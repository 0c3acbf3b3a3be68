"""QR codes and barcodes at the sizes of the T5UIC1 application guide v2.3. Their inner layout is assumed."""

import numpy as np

from ...fonts.builtin import builtin_glyph
from ...palette import Mask
from ...screen.qr import qr_symbol

_QR_VERSION = 7  # 45 modules and, at level L, the guide's 154 bytes
_BARCODE_SIZE = 94, 222
_MARGIN, _TOP, _BARS_END, _GUARDS_END = 18, 4, 78, 86
_DIGIT_MODULES = [-8, *range(3, 45, 7), *range(50, 92, 7)]  # where each digit's cell starts


def qr_square(data: bytes, scale: int) -> Mask:
    """46 modules a side: the symbol with half a module round it."""
    return np.pad(qr_symbol(data, _QR_VERSION, scale), (scale // 2, scale - scale // 2))


def ean13(digits: int) -> Mask:
    """The bars, with all thirteen digits beneath them."""
    from barcode.ean import EuropeanArticleNumber13  # rarely needed

    symbol = EuropeanArticleNumber13(f"{digits:012d}", guardbar=True)
    modules = np.array(list(symbol.build()[0])).repeat(2)
    mask = np.zeros(_BARCODE_SIZE, np.bool_)
    bars = mask[:, _MARGIN : _MARGIN + len(modules)]
    bars[_TOP:_BARS_END] = modules != "0"
    bars[_BARS_END:_GUARDS_END] = modules == "G"
    for digit, module in zip(symbol.ean, _DIGIT_MODULES, strict=True):
        left = _MARGIN + 2 * module + 3
        mask[_BARS_END:, left : left + 8] = builtin_glyph(digit, 8, 16)
    return mask
