"""layout.toml: what is needed only to give the same bytes again. The program writes it, and no person."""

import zlib
from dataclasses import dataclass, field
from typing import Any, NamedTuple, Self

from ....cards.source.folder import LAYOUT, SourceFolder, is_plain_name, number_in, text_value
from ....cards.source.libraries import LibraryLayout, packed, size_in_bytes, unpacked
from ....cards.source.toml_text import dump
from ....errors import InputError
from ....i18n import tr
from ..project.control_files import ControlFile, DisplayFile, TouchFile

PAGE_LIBRARY = "pages"  # its key among the libraries and the slots
SETTINGS, TOUCHES, DISPLAYS, FIRST_VALUES, FONT_0 = (
    "settings",
    "touches",
    "displays",
    "first_values",
    "font_0",
)
_TOP = "# dwin-da writes this file. It keeps old bytes in their places; keep it with the project.\n"
_word = number_in(0, 0xFFFF)


class PictureFile(NamedTuple):
    """A page's picture that is a file of its own on the card."""

    name: str
    digest: str
    width: int
    height: int


def damaged_layout() -> InputError:
    return InputError(tr("It is damaged; restore it, or delete it to have everything laid out anew."))


@dataclass
class Layout:
    generation: str  # of the screen; the rest holds for no other
    names: dict[str, str] = field(default_factory=dict)  # of files on the card; "" for one that it lacks
    slots: dict[str, int] = field(default_factory=dict)  # those that a build has chosen
    faults: list[str] = field(default_factory=list)
    settings_length: int | None = None
    settings_text: bytes = b""  # CONFIG.txt, for its comments and its other lines
    first_values_length: int | None = None
    highest_page: int | None = None
    sp_words: dict[str, int] = field(
        default_factory=dict
    )  # by type: what the editor gave controls with no SP
    touch_file: TouchFile = field(default_factory=TouchFile)
    display_file: DisplayFile | None = None
    pictures: dict[int, PictureFile] = field(default_factory=dict)
    libraries: dict[str, LibraryLayout] = field(default_factory=dict)

    def lacks(self, part: str) -> bool:
        """Whether the extracted card did without it."""
        return self.names.get(part) == ""

    @classmethod
    def read(cls, folder: SourceFolder, generation: str) -> Self:
        try:
            values = folder.toml(LAYOUT).values
            return cls._from_values(values) if values.get("generation") == generation else cls(generation)
        except (ValueError, TypeError, KeyError, AttributeError, zlib.error):
            folder.mistake(LAYOUT, damaged_layout())
            return cls(generation)

    @classmethod
    def _from_values(cls, values: dict[str, Any]) -> Self:
        def optional(key: str) -> int | None:
            return size_in_bytes(values[key]) if key in values else None

        layout = cls(
            values["generation"],
            dict(values.get("names", {})),
            {name: number_in(0, 255)(slot) for name, slot in values.get("slots", {}).items()},
            [text_value(fault) for fault in values.get("faults", {}).values()],
            optional("settings_length"),
            values.get("settings_text", "").encode("latin-1"),
            optional("first_values_length"),
            optional("highest_page"),
            {kind: _word(words) for kind, words in values.get("sp_words", {}).items()},
            pictures={int(page): PictureFile(*row) for page, row in values.get("pictures", {}).items()},
            libraries={key: LibraryLayout.from_values(v) for key, v in values.get("library", {}).items()},
        )
        touches, displays = values.get(TOUCHES, {}), values.get(DISPLAYS)
        layout.touch_file = TouchFile(page_order=[*map(_word, touches.get("page_order", []))])
        _read_places(layout.touch_file, touches)
        if displays is not None:
            layout.display_file = DisplayFile(
                indexed=bool(displays["indexed"]),
                page_bytes=_word(displays["page_bytes"]),
                last_page=_word(displays["last_page"]),
            )
            _read_places(layout.display_file, displays)
        names = [*layout.names.values(), *(each.file for each in layout.libraries.values())]
        names += [each.name for each in layout.pictures.values()]
        if not all(text_value(name) == "" or is_plain_name(name) for name in names):
            raise ValueError(names)
        return layout

    def text(self) -> str:
        """Empty if there is nothing to note."""
        displays = self.display_file
        text = dump(
            {
                "settings_length": self.settings_length,
                "settings_text": self.settings_text.decode("latin-1") or None,
                "first_values_length": self.first_values_length,
                "highest_page": self.highest_page,
                "names": self.names,
                "slots": dict(sorted(self.slots.items())),
                "faults": {str(number): fault for number, fault in enumerate(self.faults, 1)},
                "sp_words": self.sp_words,
                TOUCHES: {"page_order": self.touch_file.page_order or None, **_places(self.touch_file)},
                DISPLAYS: displays
                and {
                    "indexed": displays.indexed,
                    "page_bytes": displays.page_bytes,
                    "last_page": displays.last_page,
                    **_places(displays),
                },
                "pictures": {str(page): each for page, each in sorted(self.pictures.items())},
                "library": {key: each.values() for key, each in self.libraries.items()},
            }
        )
        return text and _TOP + dump({"generation": self.generation}) + text


def _places(file: ControlFile) -> dict[str, Any]:
    """Of a 13 or 14 file that DWIN's editor did not lay out."""
    if file.rest is None:
        return {}
    places = {str(page): [[each.start, each.stop] for each in own] for page, own in file.places.items()}
    return {"rest": packed(file.rest), "is_damaged": bool(file.damage) or None, "places": places}


def _read_places(file: ControlFile, values: dict[str, Any]) -> None:
    if "rest" in values:
        file.rest = unpacked(values["rest"])
        inside = number_in(0, len(file.rest))
        for page, own in values.get("places", {}).items():
            file.places[int(page)] = [range(inside(start), inside(stop)) for start, stop in own]
        file.damage = "damaged" if values.get("is_damaged") else ""
