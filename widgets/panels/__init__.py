"""The list of panels. Each appears for the families that have what it needs, and loads when first shown."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

from ...protocol.families.base.family import Family
from ...protocol.i18n import mark
from ..services import Services
from .base import Panel


@dataclass(frozen=True)
class Entry:
    group: str
    module: str  # `font_builder` holds the class FontBuilderPanel
    title: str
    suits: Callable[[Family], object]
    width: int = 420  # pixels that it starts with
    folder: str = ""  # of its module, if that is not named after its group

    def create(self, services: Services) -> Panel:
        module = importlib.import_module(f".{self.folder or self.group}.{self.module}", __package__)
        return getattr(module, self.module.title().replace("_", "") + "Panel")(services)


def _has_memory(family: Family) -> object:
    return (family.pictures and family.pictures.slots) or family.card_folder or family.recordings


def _downloads_folders(family: Family) -> object:
    return family.pictures and family.pictures.slots and not family.variables


def _downloads_pictures(family: Family) -> object:
    return (family.pictures or family.download_note) and not family.variables


GROUPS = {
    "project": mark("Project"),
    "draw": mark("Draw"),
    "download": mark("Download"),
    "make": mark("Make"),
    "inspect": mark("Inspect"),
}
# In the order of the list. Each has a symbol of its module's name.
# A terminal with variables runs the open project, and its pages and files reach it as parts of that.
PANELS = (
    Entry("project", "pages", mark("Pages"), lambda family: family.variables),
    Entry("project", "settings", mark("Settings"), lambda family: family.variables),
    Entry("project", "files", mark("Files"), lambda family: family.variables),
    Entry("project", "card", mark("Check"), lambda family: family.variables, folder="download"),
    Entry("draw", "text", mark("Text"), lambda family: family.text_actions, 320),
    Entry("draw", "graphics", mark("Graphics"), lambda family: family.graphics_actions, 320),
    Entry("draw", "display", mark("Display"), lambda family: family.display_actions, 380),
    Entry("draw", "pinyin", mark("Pinyin"), lambda family: family.pinyin, 400),
    Entry("draw", "commands", mark("Commands"), lambda family: True, 380),
    Entry("draw", "custom", mark("Custom hex"), lambda family: True, 380),
    Entry("draw", "command_list", mark("Command list"), lambda family: True, 450),
    Entry("download", "pictures", mark("Pictures"), _downloads_pictures),
    Entry("download", "fonts", mark("Fonts"), lambda family: family.fonts or family.download_note),
    Entry("download", "project", mark("Project"), _downloads_folders),
    Entry("download", "card", mark("SD card"), lambda family: family.check_card and not family.variables),
    Entry("make", "font_builder", mark("Font builder"), lambda family: family.fonts),
    Entry("make", "touchmap", mark("Touch map"), lambda family: family.touch_maps, 320),
    Entry("make", "icons", mark("Icons"), lambda family: family.icon_libraries),
    Entry("make", "recordings", mark("Recordings"), lambda family: family.recordings),
    Entry("inspect", "variables", mark("Variables"), lambda family: family.variables, 450),
    Entry("inspect", "memory", mark("Memory map"), _has_memory, 390),
    Entry("inspect", "database", mark("Database"), lambda family: family.database),
    Entry("inspect", "bus", mark("Bus"), lambda family: family.bus),
)
