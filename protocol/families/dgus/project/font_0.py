"""Font 0 holds only ASCII. A screen looks other characters up in it all the same, and shows garbage."""

from functools import cached_property

from ....commands.charsets import ASCII
from ....i18n import tr
from ...base.variables import until_end
from .controls.texts import RollingText, Text
from .project import Project

GREY = b"DGUS_2"  # starts a grey font, which may hold any character, even in slot 0


def garbage_remark() -> str:
    return tr(
        "Font 0 holds only one-byte ASCII, so a screen shows other characters as garbage; "
        "give this text a font that has them."
    )


def is_in_font_0(code: bytes) -> bool:
    return len(code) == 1 and code.isascii()


class Font0Texts:
    """The texts of a project that take some characters from font 0."""

    def __init__(self, project: Project) -> None:
        self._project = project
        self._by_address: dict[int, list[Text | RollingText]] = {}
        for _, each in project.displays():
            # The host may give a control with an SP another font.
            if isinstance(each, Text | RollingText) and each.sp is None and 0 in each.fonts():
                self._by_address.setdefault(each.shown().address, []).append(each)

    @cached_property
    def _is_grey(self) -> bool:
        return self._project.slot_file(0).startswith(GREY)

    def show_garbage(self, address: int, data: bytes) -> bool:
        """Whether one of them would, after this write."""
        for control in self._by_address.get(address, ()):
            charset = control.charset
            for code in charset.split(until_end(data[: control.shown().size], charset)):
                font = control.font if len(code) > 1 or charset is ASCII else control.ascii_font
                if font == 0 and not is_in_font_0(code):
                    return not self._is_grey
        return False
