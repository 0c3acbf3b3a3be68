"""The disk, as panels see it."""

from pathlib import Path

from ....protocol.families.base.family import Family
from ....protocol.families.base.pictures import Page
from ....protocol.jobs.download import Project
from ...disk import files, history, loading


class Disk:
    read = staticmethod(files.read_file)
    write = staticmethod(files.write_file)
    list_folder = staticmethod(files.list_folder)
    read_picture = staticmethod(files.read_picture)
    picture_files = staticmethod(loading.picture_files)
    load_history = staticmethod(history.load_history)
    save_history = staticmethod(history.save_history)

    def load_page(
        self, family: Family, path: Path, slot: int | None, rotate: int, fit: str | None, dither: bool
    ) -> Page:
        return loading.load_page(family, path, slot, loading.Conversion(rotate, fit, dither))

    def load_project(
        self, family: Family, folder: Path, rotate: int, fit: str | None, dither: bool
    ) -> Project:
        return loading.load_project(family, folder, loading.Conversion(rotate, fit, dither))
