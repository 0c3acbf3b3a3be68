"""The files of a download as they were when read, and what a download still lacks of them."""

import hashlib
from collections.abc import Callable, Collection
from dataclasses import dataclass

from ....protocol.families.base.editing import EditableProject
from ....protocol.formats.filenames import leading_number
from ....protocol.i18n import tr
from ....protocol.jobs.download import DownloadSet
from ....protocol.steps import Delivered
from ...services import Report

Work = Callable[[Report], DownloadSet]  # reads the files, off the window's thread
Key = tuple[str, int | None, str, str]  # kind, slot, name, and a digest of the contents


@dataclass(frozen=True)
class Contents:
    items: DownloadSet
    keys: tuple[Key, ...]  # of the pages, then the fonts

    @classmethod
    def read(cls, work: Work, report: Report, without: Collection[Key] = ()) -> "Contents":
        """Slow. An item that has changed since it was delivered has another key, so it is sent again."""
        items = work(report)
        pages = [(_key("page", page.slot, page.name, page.pixels.tobytes()), page) for page in items.pages]
        fonts = [(_key("font", font.slot, font.name, font.data), font) for font in items.fonts]
        pages = [(key, page) for key, page in pages if key not in without]
        fonts = [(key, font) for key, font in fonts if key not in without]
        left = DownloadSet([page for _, page in pages], [font for _, font in fonts], items.ignored)
        return cls(left, tuple(key for key, _ in [*pages, *fonts]))

    def put_in(self, project: EditableProject) -> None:
        """What has gone to the screen joins the open project, or its next sending would take it away."""
        for page in self.items.pages:
            if page.slot is not None and page.rgb is not None:
                project.set_page_picture(page.slot, page.rgb)
        for font in self.items.fonts:
            name = font.name if leading_number(font.name) == font.slot else f"{font.slot}_{font.name}"
            project.put_file(name if project.classify(name) else f"{name}.bin", font.data)


def _key(kind: str, slot: int | None, name: str, data: bytes) -> Key:
    return kind, slot, name, hashlib.blake2b(data, digest_size=12).hexdigest()


def span_words(span: range) -> str:
    return str(span[0]) if len(span) == 1 else f"{span[0]}–{span[-1]}"


def outcome(item: Delivered) -> str:
    return tr("verified") if item.verified else tr("saved") if item.confirmed else tr("sent")
