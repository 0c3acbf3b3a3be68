"""Making each format of picture library from ordinary picture files, and taking it apart again."""

from abc import ABC, abstractmethod
from bisect import bisect_left
from collections.abc import Mapping
from functools import cache

import numpy as np

from ..commands.fields import Point
from ..commands.table import Message
from ..errors import InputError
from ..formats import jpeg
from ..formats.pictures import decode_picture, encode_png, transparent_parts
from ..i18n import tr
from ..palette import Rgb
from ..textfile import naming
from . import icl, ico
from .kinds import ICL, ICO, Kind
from .library import Library
from .slots import T5L_SLOTS, T5UID_SLOTS, Slots

_BACKDROPS = (0, 0, 0), (255, 255, 255), (255, 0, 255), (0, 255, 0), (0, 0, 255), (255, 0, 0), (0, 255, 255)
_FAR_ENOUGH = 72  # from every colour of the picture, so that JPEG's errors cannot bridge it
_FAIR_QUALITY, _LOWEST_QUALITY = 50, 20
_FINE_QUALITY = 95  # above it, whoever asks wants the colours at full resolution too


def keyed(data: bytes) -> Rgb:
    """Transparent parts, and so the top left pixel, get a colour that the picture has nowhere else."""
    rgb, clear = decode_picture(data), transparent_parts(data)
    if clear.any():
        # Undo the blend with black, so that soft edges keep their own colour.
        cover = 255 - (decode_picture(data, (255, 255, 255))[..., :1].astype(np.int32) - rgb[..., :1])
        rgb = np.minimum(rgb.astype(np.int32) * 255 // np.maximum(cover, 1), 255).astype(np.uint8)
        shown = rgb[~clear].astype(np.int16)
        gaps = [np.abs(shown - key).max(axis=1).min(initial=_FAR_ENOUGH) for key in _BACKDROPS]
        clear[0, 0] = True
        rgb[clear] = _BACKDROPS[gaps.index(max(gaps))]
    return rgb


class IconLibraries(ABC):
    """One format. A picture is handled as the bytes of a file that ends in `picture_suffix`."""

    kind: Kind
    slots: Slots
    ids: range
    picture_suffix = ".jpg"
    picture_limit = 0  # bytes of one JPEG
    usual_quality = 90

    def shares_slots(self, kind: Kind) -> bool:
        """Whether files of this kind lie in the same slots."""
        return kind.folder in ("fonts", "libraries")

    def drawing(self, slot: int, icon: int, at: Point) -> Message | None:
        """The command that draws an icon, if the terminal has one."""
        return None

    @abstractmethod
    def read(self, data: bytes) -> dict[int, bytes]: ...

    @abstractmethod
    def write(self, icons: Mapping[int, bytes]) -> bytes: ...

    def flatten(self, data: bytes) -> Rgb:
        return keyed(data)

    def encode(self, data: bytes, quality: int | None = None, keyed_quality: int = 100) -> bytes:
        """Any picture file as the library holds it. A JPEG that the screen can show is not encoded again.

        `keyed_quality` is for a picture with transparent parts, where JPEG's noise would show as a fringe.
        """
        if (kept := jpeg.as_shown(data)) and len(kept) <= self.picture_limit:
            return kept
        return self.compress(data, quality or self.usual_quality, keyed_quality)

    def compress(self, data: bytes, quality: int, keyed_quality: int) -> bytes:
        if transparent_parts(data).any():
            return jpeg.encode(self.flatten(data), self.picture_limit, keyed_quality, [jpeg.FULL_COLOUR])
        sampling = jpeg.FULL_COLOUR if quality > _FINE_QUALITY else jpeg.HALF_COLOUR
        return jpeg.encode(self.flatten(data), self.picture_limit, quality, [sampling])

    def pack(
        self,
        files: Mapping[int, tuple[str, bytes]],
        room: int,
        kept: Mapping[int, bytes] | None = None,
        quality: int | None = None,
    ) -> bytes:
        """A library of at most `room` bytes from named picture files. The quality drops until it fits."""

        @cache
        def attempt(qualities: tuple[int, int]) -> bytes:
            icons = dict(kept or {})  # as another library of this format held them
            for number, (name, data) in files.items():
                with naming(name):
                    if number not in self.ids:
                        problem = tr("Its number must be from {first} to {last}; rename it.")
                        raise InputError(problem.format(first=self.ids[0], last=self.ids[-1]))
                    icons[number] = self.encode(data, *qualities)
            try:
                return library if len(library := self.write(icons)) <= room else b""
            except InputError:  # larger than the format allows
                return b""

        best = quality or self.usual_quality
        fair = min(best, _FAIR_QUALITY)
        # Pictures with transparent parts are the last to lose quality.
        steps = [(each, 100) for each in range(best, fair - 1, -1)]
        steps += [(min(fair, each), each) for each in range(99, _LOWEST_QUALITY - 1, -1)]
        if attempt(steps[0]):
            return attempt(steps[0])
        if not attempt(steps[-1]):
            problem = tr(
                "The pictures do not fit the {room} KB that the library has; "
                "remove some or free its next slots."
            )
            raise InputError(problem.format(room=room >> 10))
        return attempt(steps[bisect_left(steps, True, key=lambda step: bool(attempt(step)))])


def _filled(library: Library, icons: Mapping[int, bytes]) -> bytes:
    if not icons:
        raise InputError(tr("An icon library needs at least one icon; add one."))
    library.put(icons)
    return library.to_bytes()


class IclLibraries(IconLibraries):
    kind, slots, ids, picture_limit = ICL, T5L_SLOTS, icl.IDS, icl.MAX_PICTURE

    def read(self, data: bytes) -> dict[int, bytes]:
        return icl.Icl(data).files()

    def write(self, icons: Mapping[int, bytes]) -> bytes:
        return _filled(icl.Icl(), icons)


class IcoLibraries(IconLibraries):
    kind, slots, ids, picture_suffix = ICO, T5UID_SLOTS, ico.IDS, ".png"

    def read(self, data: bytes) -> dict[int, bytes]:
        return ico.Ico(data).files()

    def write(self, icons: Mapping[int, bytes]) -> bytes:
        return _filled(ico.Ico(), icons)

    def encode(self, data: bytes, quality: int | None = None, keyed_quality: int = 100) -> bytes:
        rgb = self.flatten(data)
        ico.check_size(*rgb.shape[:2])
        return encode_png(rgb)
