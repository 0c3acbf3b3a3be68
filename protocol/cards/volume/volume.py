"""How a card is formatted, and whether a screen can read that.

T5L_DGUSII Application Development Guide v1.0, section 2.4. The MBR is as users of these screens report it.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import PurePath

from ...i18n import tr
from ...textfile import one_line
from ..card import CARD_FOLDER
from ..findings import Finding
from .fat import CLUSTER

MBR, GPT, NO_TABLE = "MBR", "GPT", "none"
_GIGABYTE = 10**9  # as cards are sold
_LARGEST_CARD = 17 * _GIGABYTE  # nominally 16


@dataclass(frozen=True)
class Volume:
    """What could not be seen is empty, or 0."""

    file_system: str = ""
    cluster_bytes: int = 0
    table: str = ""
    partition: int = 0  # from 1; in an MBR, those from 5 on are logical
    size: int = 0  # bytes


def describe_volume(volume: Volume | None) -> Iterator[str]:
    if volume is None:
        yield tr(
            "The files cannot show how the SD card is formatted. It must be FAT32, with clusters of 4096 "
            "bytes, an MBR partition table and DWIN_SET in its root. "
            "“dwin-da build PROJECT -o CARD.img” makes such a card."
        )
        return
    table = (
        tr("no partition table")
        if volume.table == NO_TABLE
        else tr("{kind} partition table", kind=volume.table)
    )
    facts = [
        (volume.file_system, volume.file_system, "FAT32"),
        (
            volume.cluster_bytes,
            *(tr("clusters of {count} bytes", count=each) for each in (volume.cluster_bytes, CLUSTER)),
        ),
        (volume.table, table, tr("{kind} partition table", kind=MBR)),
    ]
    if seen := [words for is_seen, words, _ in facts if is_seen]:
        yield tr("The card's format: {facts}.", facts=tr("; ").join(seen))
    if unseen := [needed for is_seen, _, needed in facts if not is_seen]:
        yield tr("This could not be seen, and the card needs it: {facts}.", facts=tr("; ").join(unseen))


def volume_findings(volume: Volume) -> Iterator[Finding]:
    formatting = tr(
        "Copy the files off, and format it: “format X: /q /fs:fat32 /a:4096” on Windows, "
        "“newfs_msdos -F 32 -c 8” on macOS, “mkfs.fat -F 32 -s 8” on Linux."
    )
    imaging = tr(
        "Make an image with “dwin-da build PROJECT -o CARD.img”, and put it on the card with a card writer."
    )

    def finding(problem: str, remedy: str, fault: bool = True) -> Finding:
        return Finding(f"{problem} {remedy}", fault)

    # Windows makes no FAT32 on a large card, and formatting leaves the partition table as it is.
    is_large = volume.size > _LARGEST_CARD
    remedy = imaging if is_large else formatting
    if volume.file_system not in ("", "FAT32"):
        yield finding(
            tr("The card is {kind}, and the screen reads only FAT32.", kind=volume.file_system), remedy
        )
    elif volume.cluster_bytes not in (0, CLUSTER):
        problem = tr(
            "The card's clusters have {count} bytes, and the screen needs 4096.", count=volume.cluster_bytes
        )
        yield finding(problem, remedy)
    if volume.table == NO_TABLE:
        yield finding(
            tr("The card has no partition table, and screens are known to want an MBR."), imaging, False
        )
    elif volume.table not in ("", MBR):
        yield finding(
            tr("The card's partition table is {kind}, and the screen needs an MBR.", kind=volume.table),
            imaging,
        )
    elif volume.partition > 1:
        problem = tr(
            "The files are in partition {number}, and the screen reads only the first.",
            number=volume.partition,
        )
        yield finding(problem, imaging)
    if is_large:
        problem = tr(
            "The card has {size} GB, and screens are made for 16 at most.", size=volume.size // _GIGABYTE
        )
        yield finding(problem, imaging, False)


def place_findings(place: PurePath, is_on_card: bool) -> Iterator[Finding]:
    """`place` is the folder that holds the files. On a card, it is counted from the card's root."""
    is_named = place.name.upper() == CARD_FOLDER
    if is_named and place.parent.name.upper() == CARD_FOLDER:
        yield Finding(
            tr(
                "DWIN_SET lies inside another DWIN_SET, where the screen will not look; "
                "move it up to the card's root."
            )
        )
    elif is_named and is_on_card and len(place.parts) > 1:
        problem = tr(
            "DWIN_SET lies in {folder}, where the screen will not look; move it up to the card's root."
        )
        yield Finding(one_line(problem.format(folder=place.parent.as_posix())))
    elif not is_named and is_on_card:
        yield Finding(
            tr(
                "The card has no DWIN_SET in its root, and the screen looks nowhere else unless its settings "
                "have renamed that folder; put the files into one."
            )
        )
    elif not is_named:
        yield Finding(tr("On the card, the folder must be named {name}.", name=CARD_FOLDER), False)
    if place.name.lower() == "private":
        yield Finding(
            tr(
                "A folder named private is for DACAI screens, which only look like DWIN's; "
                "see which you have."
            ),
            False,
        )
