"""The disk, as panels see it."""

import importlib
from typing import Any

from ...disk import files


def _late(module: str, name: str) -> Any:
    """The card readers are slow to import, and many runs never need them."""

    def call(*arguments: Any, **named: Any) -> Any:
        return getattr(importlib.import_module(f"...disk.{module}", __package__), name)(*arguments, **named)

    return staticmethod(call)


class Disk:
    read = staticmethod(files.read_file)
    write = staticmethod(files.write_file)
    list_folder = staticmethod(files.list_folder)
    read_picture = staticmethod(files.read_picture)
    picture_files = _late("loading", "picture_files")
    load_history = _late("history", "load_history")
    save_history = _late("history", "save_history")
    load_page = _late("loading", "load_page")
    load_download = _late("loading", "load_download")
    check_path = _late("card_check", "check_path")
    library_room = _late("cards", "library_room")
