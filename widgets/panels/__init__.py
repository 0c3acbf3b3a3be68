"""The list of panels. Each appears for the families that have what it needs, and loads when first shown."""

import importlib
from collections.abc import Callable
from dataclasses import dataclass

from ...protocol.family import Family
from ...protocol.i18n import mark
from ..bench import Bench
from .base import Panel


@dataclass(frozen=True)
class Entry:
    module: str
    name: str
    title: str
    suits: Callable[[Family], object]

    def create(self, bench: Bench) -> Panel:
        return getattr(importlib.import_module(f".{self.module}", __package__), self.name)(bench)


PANELS = (
    Entry("text", "TextPanel", mark("Text"), lambda family: family.text_actions),
    Entry("graphics", "GraphicsPanel", mark("Graphics"), lambda family: family.graphics_actions),
    Entry(
        "pictures", "PicturesPanel", mark("Pictures"), lambda family: family.pictures or family.download_note
    ),
    Entry("display", "DisplayPanel", mark("Display"), lambda family: family.display_actions),
    Entry("pinyin", "PinyinPanel", mark("Pinyin"), lambda family: family.pinyin),
    Entry("fonts", "FontsPanel", mark("Fonts"), lambda family: family.fonts or family.download_note),
    Entry("font_builder", "FontBuilderPanel", mark("Font builder"), lambda family: family.fonts),
    Entry("touchmap", "TouchMapPanel", mark("Touch map"), lambda family: family.touch_maps),
    Entry("icons", "IconsPanel", mark("Icons"), lambda family: family.icon_libraries),
    Entry("card", "CardPanel", mark("SD card"), lambda family: family.check_card),
    Entry("recordings", "RecordingsPanel", mark("Recordings"), lambda family: family.recordings),
    Entry("bus", "BusPanel", mark("Bus"), lambda family: family.bus),
    Entry(
        "project", "ProjectPanel", mark("Project"), lambda family: family.pictures and family.pictures.slots
    ),
    Entry("database", "DatabasePanel", mark("Database"), lambda family: family.database),
    Entry("commands", "CommandsPanel", mark("Commands"), lambda family: True),
    Entry("custom", "CustomPanel", mark("Custom hex"), lambda family: True),
)
