"""The demo's pages: the screens of an imaginary climate chamber, drawn at any size."""

import math
from collections.abc import Sequence
from functools import lru_cache

from noto_cjk_sans_otc import FONT_PATH
from PIL import Image, ImageDraw, ImageFont

# Pages are laid out on this grid. Positions stretch with the screen; text and circles keep their shape.
WIDTH, HEIGHT = 480, 272
_SIMPLIFIED_CHINESE_FACE = 2

NIGHT, CARD, LINE = "#0c1424", "#182842", "#31456b"
WHITE, GREY = "#f7fbff", "#94a6c6"
ORANGE, BLUE, GREEN, RED, VIOLET = "#ff9a42", "#39baff", "#42d794", "#f75563", "#a58aff"

Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, right, bottom


@lru_cache(maxsize=32)
def _font(size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(
        str(FONT_PATH), size, index=_SIMPLIFIED_CHINESE_FACE, layout_engine=ImageFont.Layout.BASIC
    )


class Sheet:
    """Draws larger than the screen and then scales down, which smooths the edges."""

    def __init__(self, size: tuple[int, int]) -> None:
        self.factor = max(1, min(4, 1600 // max(size)))
        self.image = Image.new("RGB", (size[0] * self.factor, size[1] * self.factor), NIGHT)
        self.draw = ImageDraw.Draw(self.image)
        self.across, self.down = self.image.width / WIDTH, self.image.height / HEIGHT
        self.scale = min(self.across, self.down)

    def _at(self, x: float, y: float, drop: float = 0) -> Point:
        return x * self.across, y * self.down + drop * self.scale

    def _length(self, length: float) -> int:
        return max(1, round(length * self.scale))

    def box(self, box: Box, colour: str = CARD, radius: float = 8) -> None:
        corners = [round(value) for value in (*self._at(*box[:2]), *self._at(*box[2:]))]
        radius = min(
            radius * self.scale, (corners[2] - corners[0]) / 2 - 1, (corners[3] - corners[1]) / 2 - 1
        )
        self.draw.rounded_rectangle(corners, max(0, int(radius) - 1), colour)

    def text(
        self, x: float, y: float, text: str, size: int, colour: str = WHITE, align: str = "l", drop: float = 0
    ) -> None:
        """`drop` moves the text down by a distance that scales like a circle's radius."""
        self.draw.text(self._at(x, y, drop), text, colour, _font(self._length(size)), align + "m")

    def line(self, points: Sequence[Point], colour: str, width: float = 1) -> None:
        self.draw.line([self._at(*point) for point in points], colour, self._length(width), "curve")

    def area(self, points: Sequence[Point], colour: str) -> None:
        self.draw.polygon([self._at(*point) for point in points], colour)

    def dot(self, x: float, y: float, radius: float, colour: str) -> None:
        self.draw.circle(self._at(x, y), radius * self.scale, colour)

    def arc(self, x: float, y: float, radius: float, start: float, end: float, colour: str) -> None:
        """A thick arc with round ends. Angles run clockwise from three o'clock."""
        (x, y), radius, half = self._at(x, y), radius * self.scale, 4 * self.scale
        outer = radius + half
        self.draw.arc((x - outer, y - outer, x + outer, y + outer), start, end, colour, self._length(8))
        for angle in map(math.radians, (start, end)):
            self.draw.circle(
                (x + radius * math.cos(angle), y + radius * math.sin(angle)), half * 0.94, colour
            )

    def bar(self, left: float, right: float, y: float, share: float, colour: str) -> None:
        self.box((left, y - 3, right, y + 3), LINE)
        self.box((left, y - 3, left + (right - left) * share, y + 3), colour)

    def button(self, box: Box, label: str, colour: str = LINE) -> None:
        self.box(box, colour)
        ink = WHITE if colour == LINE else NIGHT
        self.text((box[0] + box[2]) / 2, (box[1] + box[3]) / 2 - 1, label, 13, ink, "m")

    def header(self, title: str, state: str = "运行 Running", colour: str = GREEN) -> None:
        self.box((0, 0, WIDTH, 32), CARD, 0)
        self.box((10, 9, 14, 23), BLUE, 2)
        self.text(21, 15, title, 15)
        self.dot(334, 16, 4, colour)
        self.text(343, 15, state, 12, colour)
        self.text(470, 15, "14:08", 13, GREY, "r")

    def finish(self) -> Image.Image:
        return self.image.reduce(self.factor)


def _curve(box: Box, plan: Sequence[Point], ripple: float) -> list[Point]:
    """A reading that lags behind a `plan` of (start, level) steps, both as shares of the box."""
    left, top, right, bottom = box
    level, points = plan[0][1], []
    for step in range(101):
        level += (next(goal for start, goal in reversed(plan) if step >= start * 100) - level) * 0.16
        height = level + ripple * math.sin(step * 0.55) * math.sin(step * 0.13)
        points.append((left + (right - left) * step / 100, bottom - (bottom - top) * height))
    return points


def _chart(page: Sheet, box: Box, rows: int) -> None:
    left, top, right, bottom = box
    heat = _curve(box, [(0, 0.22), (0.08, 0.5), (0.32, 0.3), (0.55, 0.8)], 0.012)
    page.area([*heat, (right, bottom), (left, bottom)], "#393442")
    for row in range(rows + 1):
        y = top + (bottom - top) * row / rows
        page.line([(left, y), (right, y)], LINE, 0.7)
    damp = _curve(box, [(0, 0.62), (0.2, 0.82), (0.48, 0.45), (0.8, 0.55)], 0.02)
    for points, colour in ((damp, BLUE), (heat, ORANGE)):
        page.line(points, colour, 2)
        page.dot(*points[-1], 3.5, colour)


def _start(page: Sheet) -> None:
    for depth, colour in enumerate(("#101c31", "#142442", "#183152")):
        wave = [(x, 196 + depth * 22 + 12 * math.sin(x / 70 + depth * 1.7)) for x in range(0, WIDTH + 1, 6)]
        page.area([*wave, (WIDTH, HEIGHT), (0, HEIGHT)], colour)
    page.arc(240, 70, 36, 105, 255, BLUE)
    page.arc(240, 70, 36, 285, 435, ORANGE)
    page.text(240, 69, "℃", 28, WHITE, "m")
    page.text(240, 138, "恒温恒湿试验箱", 26, WHITE, "m")
    page.text(240, 168, "Climate Chamber", 15, GREY, "m")
    page.bar(150, 330, 222, 0.7, BLUE)
    page.text(240, 242, "正在自检 Self-test", 12, GREY, "m")


def _menu(page: Sheet) -> None:
    page.header("主菜单 Menu", "待机 Standby", GREY)
    tiles = [
        ("▶", "运行", "Run", GREEN),
        ("≡", "程序", "Programs", BLUE),
        ("↗", "曲线", "Trend", ORANGE),
        ("℃", "设置", "Settings", VIOLET),
        ("!", "报警", "Alarms", RED),
        ("i", "关于", "About", GREY),
    ]
    for index, (sign, chinese, english, colour) in enumerate(tiles):
        x, y = 85 + index % 3 * 155, 42 + index // 3 * 114
        page.box((x - 74, y, x + 74, y + 106))
        page.dot(x, y + 34, 22, colour)
        page.text(x, y + 32, sign, 22, NIGHT, "m")
        page.text(x, y + 72, chinese, 16, WHITE, "m")
        page.text(x, y + 91, english, 12, GREY, "m")


def _trend(page: Sheet) -> None:
    page.header("趋势曲线 Trend")
    page.box((10, 42, 470, 262))
    page.text(46, 57, "● 温度 Temperature ℃", 12, ORANGE)
    page.text(200, 57, "● 湿度 Humidity %RH", 12, BLUE)
    _chart(page, (46, 78, 452, 234), 5)
    for step in range(6):
        page.text(38, 233 - step * 31.2, str(step * 20), 11, GREY, "r")
        page.text(46 + step * 80, 247, f"{9 + step:02}:00", 11, GREY, "m")


def _settings(page: Sheet) -> None:
    page.header("参数设置 Settings")
    rows = [
        ("目标温度 Temperature", "80.0 ℃", 0.8, ORANGE),
        ("目标湿度 Humidity", "55 %RH", 0.55, BLUE),
        ("风机转速 Fan speed", "65 %", 0.65, GREEN),
        ("保持时间 Hold time", "3 h", 0.3, VIOLET),
    ]
    for index, (label, value, share, colour) in enumerate(rows):
        y = 61 + index * 45
        page.box((10, y - 19, 470, y + 20))
        page.text(22, y, label, 14)
        page.bar(196, 376, y + 1, share, colour)
        page.dot(196 + 180 * share, y + 1, 8, WHITE)
        page.text(458, y, value, 16, colour, "r")
    page.button((222, 226, 342, 262), "取消 Cancel")
    page.button((350, 226, 470, 262), "保存 Save", BLUE)


def _alarm(page: Sheet) -> None:
    page.header("报警 Alarm", "暂停 Paused", RED)
    page.box((50, 52, 430, 252), RED, 12)
    page.box((52, 54, 428, 250), CARD, 10)
    page.dot(110, 116, 32, RED)
    page.text(110, 113, "!", 46, WHITE, "m")
    page.text(164, 94, "水箱缺水", 24)
    page.text(164, 123, "Water tank low", 16, RED)
    page.text(164, 150, "请加入纯净水后继续试验", 12, GREY)
    page.text(164, 168, "Refill the tank to continue the test", 12, GREY)
    page.button((72, 196, 234, 234), "消音 Mute")
    page.button((246, 196, 408, 234), "继续 Resume", GREEN)


def _dashboard(page: Sheet) -> None:
    page.header("恒温恒湿试验箱 Climate Chamber")
    gauges = [
        (84, "温度 Temperature", "79.8", "℃", "设定 Set 80.0", 0.8, ORANGE),
        (240, "湿度 Humidity", "55.2", "%RH", "设定 Set 55.0", 0.55, BLUE),
    ]
    for x, label, value, unit, goal, share, colour in gauges:
        page.box((x - 74, 40, x + 74, 188))
        page.text(x, 54, label, 12, GREY, "m")
        page.arc(x, 122, 48, 140, 400, LINE)
        page.arc(x, 122, 48, 140, 140 + 260 * share, colour)
        page.text(x, 122, value, 30, WHITE, "m", drop=-5)
        page.text(x, 122, unit, 13, colour, "m", drop=21)
        page.text(x, 173, goal, 12, GREY, "m")
    page.box((322, 40, 470, 188))
    outputs = [("加热 Heater", 42, ORANGE), ("加湿 Steam", 28, BLUE), ("风机 Fan", 65, GREEN)]
    for index, (label, percent, colour) in enumerate(outputs):
        y = 60 + index * 45
        page.text(334, y, label, 12, GREY)
        page.text(458, y, f"{percent}%", 14, WHITE, "r")
        page.bar(334, 458, y + 19, percent / 100, colour)
    page.box((10, 196, 314, 264))
    _chart(page, (20, 204, 302, 256), 2)
    page.button((322, 196, 470, 226), "曲线 Trend")
    page.button((322, 234, 470, 264), "暂停 Pause", BLUE)


def demo_pages(size: tuple[int, int] = (WIDTH, HEIGHT)) -> list[tuple[str, Image.Image]]:
    """Each page's name and picture. The dashboard is last, since the last page stays on the screen."""
    pages: list[tuple[str, Image.Image]] = []
    for paint in (_start, _menu, _trend, _settings, _alarm, _dashboard):
        page = Sheet(size)
        paint(page)
        pages.append((paint.__name__.lstrip("_"), page.finish()))
    return pages
