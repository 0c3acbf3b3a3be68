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
    module: str
    name: str
    title: str
    suits: Callable[[Family], object]

    def create(self, services: Services) -> Panel:
        return getattr(importlib.import_module(f".{self.group}.{self.module}", __package__), self.name)(
            services
        )


PANELS = (
    Entry("draw", "text", "TextPanel", mark("Text"), lambda family: family.text_actions),
    Entry("draw", "graphics", "GraphicsPanel", mark("Graphics"), lambda family: family.graphics_actions),
    Entry(
        "download",
        "pictures",
        "PicturesPanel",
        mark("Pictures"),
        lambda family: family.pictures or family.download_note,
    ),
    Entry("draw", "display", "DisplayPanel", mark("Display"), lambda family: family.display_actions),
    Entry("draw", "pinyin", "PinyinPanel", mark("Pinyin"), lambda family: family.pinyin),
    Entry(
        "download", "fonts", "FontsPanel", mark("Fonts"), lambda family: family.fonts or family.download_note
    ),
    Entry("make", "font_builder", "FontBuilderPanel", mark("Font builder"), lambda family: family.fonts),
    Entry("make", "touchmap", "TouchMapPanel", mark("Touch map"), lambda family: family.touch_maps),
    Entry("make", "icons", "IconsPanel", mark("Icons"), lambda family: family.icon_libraries),
    Entry("download", "card", "CardPanel", mark("SD card"), lambda family: family.check_card),
    Entry("make", "recordings", "RecordingsPanel", mark("Recordings"), lambda family: family.recordings),
    Entry("inspect", "bus", "BusPanel", mark("Bus"), lambda family: family.bus),
    Entry(
        "download",
        "project",
        "ProjectPanel",
        mark("Project"),
        lambda family: family.pictures and family.pictures.slots,
    ),
    Entry("inspect", "database", "DatabasePanel", mark("Database"), lambda family: family.database),
    Entry("draw", "commands", "CommandsPanel", mark("Commands"), lambda family: True),
    Entry("draw", "custom", "CustomPanel", mark("Custom hex"), lambda family: True),
)
