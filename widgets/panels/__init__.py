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
    group: str  # the folder of its module
    module: str  # `font_builder` holds the class FontBuilderPanel
    title: str
    suits: Callable[[Family], object]

    def create(self, services: Services) -> Panel:
        module = importlib.import_module(f".{self.group}.{self.module}", __package__)
        return getattr(module, self.module.title().replace("_", "") + "Panel")(services)


PANELS = (
    Entry("inspect", "variables", mark("Variables"), lambda family: family.variables),
    Entry("draw", "text", mark("Text"), lambda family: family.text_actions),
    Entry("draw", "graphics", mark("Graphics"), lambda family: family.graphics_actions),
    Entry("download", "pictures", mark("Pictures"), lambda family: family.pictures or family.download_note),
    Entry("draw", "display", mark("Display"), lambda family: family.display_actions),
    Entry("draw", "pinyin", mark("Pinyin"), lambda family: family.pinyin),
    Entry("download", "fonts", mark("Fonts"), lambda family: family.fonts or family.download_note),
    Entry("make", "font_builder", mark("Font builder"), lambda family: family.fonts),
    Entry("make", "touchmap", mark("Touch map"), lambda family: family.touch_maps),
    Entry("make", "icons", mark("Icons"), lambda family: family.icon_libraries),
    Entry("download", "card", mark("SD card"), lambda family: family.check_card),
    Entry("make", "recordings", mark("Recordings"), lambda family: family.recordings),
    Entry("inspect", "bus", mark("Bus"), lambda family: family.bus),
    Entry("download", "project", mark("Project"), lambda family: family.pictures and family.pictures.slots),
    Entry("inspect", "database", mark("Database"), lambda family: family.database),
    Entry("draw", "commands", mark("Commands"), lambda family: True),
    Entry("draw", "custom", mark("Custom hex"), lambda family: True),
)
