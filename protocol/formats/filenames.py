"""What a file's name says: its slot, its place in a list, and whether it is a picture."""

import re
import unicodedata

PICTURE_SUFFIXES = (".bmp", ".dib", ".png", ".jpg", ".jpeg", ".jpe", ".jfif", ".gif")

_JUNK = {"thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r"}


def leading_number(name: str) -> int | None:
    """7 for `07 menu.bmp`, in ordinary or full-width digits."""
    found = re.match(r"\s*(\d+)", name)
    return int(found[1]) if found else None


def natural_key(name: str) -> tuple[list[str | int], str]:
    """Sorts `9.bmp` before `10.bmp`, whatever the letter case."""
    parts = re.split(r"(\d+)", unicodedata.normalize("NFC", name).lstrip().casefold())
    return [int(part) if index % 2 else part for index, part in enumerate(parts)], name


def is_junk(name: str) -> bool:
    """Files that Windows, macOS and editors leave in a folder."""
    return name.startswith((".", "~$")) or name.lower() in _JUNK


def is_picture_name(name: str) -> bool:
    return name.lower().endswith(PICTURE_SUFFIXES) and not is_junk(name)
