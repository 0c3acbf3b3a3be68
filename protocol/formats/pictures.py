"""Picture files to RGB, and RGB to the size of a screen."""

import io
import struct
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from PIL import (
    BmpImagePlugin,
    ExifTags,
    GifImagePlugin,
    Image,
    ImageFile,
    ImageOps,
    JpegImagePlugin,
    PngImagePlugin,
)

from ..errors import InputError
from ..i18n import tr
from ..palette import Mask, Rgb
from . import bmp
from .colour_spaces import to_srgb

MAX_PIXELS = 64_000_000
FIT_MODES = ("fit", "fill", "stretch", "centre")
ROTATIONS = (0, 90, 180, 270)

Colour = tuple[int, int, int]

_READERS = {
    b"BM": BmpImagePlugin.BmpImageFile,
    b"\x89PNG": PngImagePlugin.PngImageFile,
    b"\xff\xd8\xff": JpegImagePlugin.JpegImageFile,
    b"GIF8": GifImagePlugin.GifImageFile,
}
_EXIF_TURNS = {
    2: Image.Transpose.FLIP_LEFT_RIGHT,
    3: Image.Transpose.ROTATE_180,
    4: Image.Transpose.FLIP_TOP_BOTTOM,
    5: Image.Transpose.TRANSPOSE,
    6: Image.Transpose.ROTATE_270,
    7: Image.Transpose.TRANSVERSE,
    8: Image.Transpose.ROTATE_90,
}


class Conversion(NamedTuple):
    """How a picture is brought to the screen's size and colours."""

    rotate: int = 0
    fit: str | None = None
    dither: bool = False


class WrongSize(InputError):
    """The picture is not the size of the screen, and no way to fit it was chosen."""


def _check_size(width: int, height: int) -> None:
    if width * height > MAX_PIXELS:
        raise InputError(
            tr(
                "The picture is {width}×{height}, over the limit of {limit} million pixels; scale it down.",
                width=width,
                height=height,
                limit=MAX_PIXELS // 1_000_000,
            )
        )


def _open(data: bytes) -> ImageFile.ImageFile:
    """Read the header alone, and refuse a huge picture before any memory is spent on it."""
    reader = next((reader for magic, reader in _READERS.items() if data.startswith(magic)), None)
    if reader is None:
        raise InputError(tr("This is not a BMP, PNG, JPEG or GIF picture; save it as one of those."))
    image = reader(io.BytesIO(data))
    _check_size(*image.size)
    image.verify()  # a PNG's checksums, which decoding alone skips
    return reader(io.BytesIO(data))


def _read_bmp(data: bytes) -> Image.Image:
    if size := bmp.masked_size(data):
        _check_size(*size)
        image = bmp.read_masked(data)
    else:
        image = _open(data)
        (header_size,) = struct.unpack_from("<I", data, 14)
        (bits,) = struct.unpack_from("<H", data, 24 if header_size == 12 else 28)
        if (image.mode, bits) in (("1", 4), ("1", 8), ("L", 4)):
            # Pillow drops a grey palette and with it the bit depth. A tint on colour 0 makes it keep both.
            first = 14 + header_size
            image = _open(data[:first] + b"\x01" + data[first + 1 :])
            image.putpalette([0, 0, 0, *(image.getpalette() or [])[3:]])
    image.info["icc_profile"] = bmp.embedded_profile(data)
    return image


def _png_key(data: bytes) -> NDArray[np.uint16]:
    """The samples of the one transparent colour, as the file has them."""
    at = 8
    while True:
        size, name = struct.unpack_from(">I4s", data, at)
        if name == b"tRNS":
            return np.frombuffer(data, ">u2", size // 2, at + 8)
        at += size + 12


def _apply_png_key(image: Image.Image, data: bytes) -> Image.Image:
    """Pillow compares the key with samples that it has scaled to 8 bits, so at other depths it misses."""
    depth, kind = data[24:26]
    if "transparency" not in image.info or not ((kind == 0 and depth < 8) or (kind == 2 and depth == 16)):
        return image
    key = _png_key(data)
    del image.info["transparency"]
    if kind == 0:
        image, largest = image.convert("L"), (1 << depth) - 1
        opaque = np.asarray(image) != (key[0] & largest) * (255 // largest)
    else:
        low = _open(data)
        low.tile = [tile._replace(args="RGB;16L") for tile in low.tile]  # takes each sample's other byte
        opaque = ((np.asarray(image) != key >> 8) | (np.asarray(low) != key & 0xFF)).any(axis=2)
    image.putalpha(Image.fromarray(opaque))
    return image


def _narrow_grey(image: Image.Image) -> Image.Image:
    """16-bit grey to 8 bits. Pillow's own conversion clips instead of scaling."""
    levels = np.asarray(image)
    grey = Image.fromarray((levels >> 8).astype(np.uint8))
    if "transparency" in image.info:
        grey.putalpha(Image.fromarray(levels != image.info["transparency"]))
    return grey


def _upright(image: Image.Image, source: Image.Image) -> Image.Image:
    with suppress(Exception):  # damaged EXIF data does not spoil the pixels
        turn = _EXIF_TURNS.get(source.getexif().get(ExifTags.Base.Orientation, 1))
        if turn is not None:
            return image.transpose(turn)
    return image


def _flatten(source: Image.Image, background: Colour) -> Image.Image:
    """To plain sRGB."""
    image = _narrow_grey(source) if source.mode.startswith("I") else source
    image.load()  # so that damage is reported, not taken for a bad profile
    mode = "L" if image.mode in ("1", "L", "LA") else "CMYK" if image.mode == "CMYK" else "RGB"
    cover = None
    if image.has_transparency_data:
        image = image.convert("RGBA")
        cover = image.getchannel("A")
    image = to_srgb(image if image.mode == mode else image.convert(mode), source)
    image = image if image.mode == "RGB" else image.convert("RGB")
    return image if cover is None else Image.composite(image, Image.new("RGB", image.size, background), cover)


def decode_picture(data: bytes, background: Colour = (0, 0, 0)) -> Rgb:
    """The pixels of a picture file in sRGB, upright, with transparent parts laid over `background`."""
    try:
        image = source = _read_bmp(data) if data.startswith(b"BM") else _open(data)
        if source.format == "PNG":
            image = _apply_png_key(image, data)
        return np.array(_upright(_flatten(image, background), source))
    except (InputError, MemoryError):
        raise
    except Exception as error:  # Pillow meets bad data with many kinds of error
        raise InputError(
            tr("The picture is damaged, cut short or of a rare kind; save it again as a PNG or a 24-bit BMP.")
        ) from error


def picture_size(data: bytes) -> tuple[int, int] | None:
    """From the header alone; None if that cannot be read."""
    with suppress(Exception):
        return bmp.masked_size(data) or _open(data).size
    return None


def transparent_parts(data: bytes) -> Mask:
    """Where a picture is more transparent than not."""
    on_black, on_white = (decode_picture(data, (v, v, v))[..., 0].astype(np.int16) for v in (0, 255))
    return on_white - on_black > 127


def image_to_rgb(image: Image.Image, background: Colour = (0, 0, 0)) -> Rgb:
    """The same for an image that a program already holds."""
    return np.array(_flatten(image, background))


def place_picture(
    rgb: Rgb, size: tuple[int, int], rotate: int = 0, fit: str | None = None, background: Colour = (0, 0, 0)
) -> Rgb:
    """Turn the picture clockwise, then bring it to `size` (width, height) in the way that `fit` names."""
    fit = "centre" if fit == "center" else fit
    modes = ", ".join(FIT_MODES)
    if fit is not None and fit not in FIT_MODES:
        raise InputError(
            tr("“{fit}” is not a way to fit a picture; use one of {modes}.", fit=fit, modes=modes)
        )
    if rotate not in ROTATIONS:
        raise InputError(tr("A picture cannot be turned by {angle}°; use 0, 90, 180 or 270.", angle=rotate))
    rgb = np.ascontiguousarray(np.rot90(rgb, -(rotate // 90)))
    width, height = size
    if rgb.shape[:2] == (height, width):
        return rgb
    if fit is None:
        problem = (
            tr(
                "The picture is {found} but the screen is {wanted}; "
                "turn it by 90° or 270°, or fit it ({modes})."
            )
            if rgb.shape[:2] == (width, height)
            else tr("The picture is {found} but the screen is {wanted}; choose how to fit it ({modes}).")
        )
        found = f"{rgb.shape[1]}×{rgb.shape[0]}"
        raise WrongSize(problem.format(found=found, wanted=f"{width}×{height}", modes=modes))
    image = Image.fromarray(rgb)
    if fit == "stretch":
        image = image.resize(size, Image.Resampling.LANCZOS)
    elif fit == "fill":
        image = ImageOps.fit(image, size, Image.Resampling.LANCZOS)
    elif fit == "fit":
        scale = min(width / image.width, height / image.height)
        inner = max(1, round(image.width * scale)), max(1, round(image.height * scale))
        image = image.resize(inner, Image.Resampling.LANCZOS)
    screen = Image.new("RGB", size, background)
    screen.paste(image, ((width - image.width) // 2, (height - image.height) // 2))
    return np.array(screen)


def encode_png(rgb: Rgb) -> bytes:
    file = io.BytesIO()
    Image.fromarray(rgb).save(file, "PNG", compress_level=1)
    return file.getvalue()
