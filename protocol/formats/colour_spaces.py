"""A picture's own colour space to sRGB, which a terminal's panel is taken to show."""

import io
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray
from PIL import ExifTags, Image, ImageCms

# x and y of white, red, green and blue, in the order of a PNG's cHRM chunk.
_SRGB = 0.3127, 0.3290, 0.64, 0.33, 0.30, 0.60, 0.15, 0.06
_ADOBE_RGB = 0.3127, 0.3290, 0.64, 0.33, 0.21, 0.71, 0.15, 0.06
_ADOBE_GAMMA = 563 / 256
_SRGB_TOLERANCE = 2  # levels; the sRGB profiles in circulation differ by about this much
_ROWS = 256  # at a time, to bound the memory


def _through_profile(image: Image.Image, profile: bytes) -> Image.Image:
    intent, flags = ImageCms.Intent.RELATIVE_COLORIMETRIC, ImageCms.Flags.BLACKPOINTCOMPENSATION
    source, screen = ImageCms.ImageCmsProfile(io.BytesIO(profile)), ImageCms.createProfile("sRGB")
    mode = {b"CMYK": "CMYK", b"GRAY": "L"}.get(profile[16:20], "RGB")  # the header's colour space
    if Image.getmodebands(mode) != len(image.getbands()) and (mode, image.mode) != ("RGB", "L"):
        return image
    transform = ImageCms.buildTransform(source, screen, mode, "RGB", intent, flags)
    # A picture that is sRGB already must keep its very values: flat colours are keys and match other pages.
    levels = np.indices((18, 18, 18), np.uint8).reshape(3, -1, 1).T * np.uint8(15)
    probe = Image.fromarray(np.ascontiguousarray(levels)).convert(mode)
    change = np.asarray(transform.apply(probe), np.int16) - np.asarray(probe.convert("RGB"))
    return image if np.abs(change).max() <= _SRGB_TOLERANCE else transform.apply(image.convert(mode))


def _to_xyz(points: Sequence[float]) -> NDArray[np.float64]:
    """From linear RGB. White stays white, as an eye that has adapted to it sees it."""
    x, y = np.array(points[0::2]), np.array(points[1::2])
    columns = np.array([x, y, 1 - x - y]) / y
    matrix = columns[:, 1:] * np.linalg.solve(columns[:, 1:], columns[:, 0])
    return matrix / columns[:, :1]


def _from_primaries(image: Image.Image, points: Sequence[float], gamma: float) -> Image.Image:
    matrix = (np.linalg.inv(_to_xyz(_SRGB)) @ _to_xyz(points)).astype(np.float32)
    light, rgb = (np.arange(256, dtype=np.float32) / 255) ** gamma, np.array(image.convert("RGB"))
    for top in range(0, len(rgb), _ROWS):
        linear = np.clip(light[rgb[top : top + _ROWS]] @ matrix.T, 0, 1)
        coded = np.where(linear <= 0.0031308, 12.92 * linear, 1.055 * linear ** (1 / 2.4) - 0.055)
        rgb[top : top + _ROWS] = np.rint(255 * coded)
    return Image.fromarray(rgb)


def _primaries(source: Image.Image) -> tuple[Sequence[float], float] | None:
    """And the gamma, where a file with no profile says that it is not sRGB."""
    points = source.info.get("chromaticity")
    if points and "srgb" not in source.info and not np.allclose(points, _SRGB, atol=0.011):
        return points, 1 / source.info.get("gamma", 1 / 2.2)
    exif = source.getexif()
    # Cameras mark Adobe RGB only by the DCF "option file" rule.
    if ExifTags.IFD.Exif in exif and exif.get_ifd(ExifTags.IFD.Interop).get(1) == "R03":
        return _ADOBE_RGB, _ADOBE_GAMMA
    return None


def to_srgb(image: Image.Image, source: Image.Image) -> Image.Image:
    """`image` is L, RGB or CMYK, and `source` says what that means. Damaged colour data is passed over."""
    try:
        if profile := source.info.get("icc_profile"):
            return _through_profile(image, profile)
        found = _primaries(source) if image.mode == "RGB" else None
        return _from_primaries(image, *found) if found else image
    except MemoryError:
        raise
    except Exception:  # Pillow meets bad data with many kinds of error
        return image
