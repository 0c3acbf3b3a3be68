"""The pictures of the DGUS demo: an imaginary oven's page and its keypad, each also as when pressed."""

from PIL import Image

from .demo import BLUE, CARD, GREY, LINE, NIGHT, ORANGE, WHITE, Sheet

SIZE = 480, 272
KEYPAD = 130, 16, 350, 256
KEYS = {
    label: (140 + 68 * column, 70 + 36 * row, 202 + 68 * column + 68 * (label == "OK"), 101 + 36 * row)
    for row, labels in enumerate(("7 8 9", "4 5 6", "1 2 3", ". 0 ←", "Esc OK"))
    for column, label in enumerate(labels.split())
}


def _button(
    sheet: Sheet, box: tuple[int, int, int, int], label: str, pressed: bool, colour: str = LINE
) -> None:
    sheet.box(box, BLUE if pressed else colour, 6)
    ink = NIGHT if pressed or colour != LINE else WHITE
    sheet.text((box[0] + box[2]) / 2, (box[1] + box[3]) / 2 - 1, label, 18, ink, "m")


def _oven(pressed: bool) -> Sheet:
    sheet = Sheet(SIZE)
    sheet.text(16, 20, "Oven 烤箱", 18)
    for box in (12, 42, 232, 146), (240, 42, 468, 146), (12, 154, 468, 210):
        sheet.box(box)
    for x, y, label in (
        (24, 60, "Temperature 温度"),
        (252, 60, "Set point 设定"),
        (24, 181, "Power"),
        (348, 181, "Fan"),
    ):
        sheet.text(x, y, label, 14, GREY)
    sheet.text(188, 120, "°C", 22, GREY)
    sheet.box((294, 84, 411, 132), NIGHT, 6)
    _button(sheet, (250, 88, 290, 128), "−", pressed)
    _button(sheet, (416, 88, 456, 128), "+", pressed)
    _button(sheet, (350, 220, 468, 262), "Start 启动", pressed, ORANGE)
    return sheet


def _keypad(pressed: bool) -> Sheet:
    sheet = Sheet(SIZE)
    sheet.box(KEYPAD, CARD, 1)
    sheet.box((140, 24, 344, 64), NIGHT, 6)
    for label, box in KEYS.items():
        _button(sheet, box, label, pressed, ORANGE if label == "OK" else LINE)
    return sheet


def oven_pages() -> list[Image.Image]:
    sheets = (make(pressed) for make in (_oven, _keypad) for pressed in (False, True))
    return [sheet.image.resize(SIZE, Image.Resampling.LANCZOS) for sheet in sheets]


def oven_icons() -> list[Image.Image]:
    """A switch, off and on."""
    icons = []
    for on in False, True:
        sheet = Sheet(SIZE)
        sheet.box((-20, -20, 100, 100))
        sheet.box((4, 8, 68, 40), BLUE if on else LINE, 16)
        sheet.dot(52 if on else 20, 24, 12, WHITE)
        icons.append(sheet.image.resize(SIZE, Image.Resampling.LANCZOS).crop((0, 0, 72, 48)))
    return icons
