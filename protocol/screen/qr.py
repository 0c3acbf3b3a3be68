"""QR symbols for the terminals that draw them."""

import numpy as np

from ..palette import Mask


def qr_symbol(data: bytes, version: int, scale: int) -> Mask:
    """The dark modules, `scale` pixels each, with no quiet zone. Level L and mask 0 are assumed."""
    import segno  # slow to import, and rarely needed

    symbol = segno.make_qr(data, error="L", version=version, mode="byte", mask=0, boost_error=False)
    return np.array([list(row) for row in symbol.matrix], bool).repeat(scale, 0).repeat(scale, 1)
