"""Seeded, made-up pictures for download tests and benchmarks, as RGB565 arrays."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from dwin_da.protocol.palette import RGB565

WORDS = ["Start", "Stop", "Back", "Menu", "Alarm", "Setup", "Pump", "Valve", "Speed", "Level", "Heat", "Save"]


def interface_pages(count, width=480, height=272, seed=0):
    """Pages that share three backgrounds and a set of buttons, each with text and a chart of its own."""
    rng = np.random.default_rng(seed)
    font = ImageFont.load_default(max(8, height // 14))
    backgrounds = [_gradient(rng, width, height, slope) for slope in (0, 0.4)]
    backgrounds.append(Image.new("RGB", (width, height), _colour(rng)))
    buttons = [_button(rng, word, width // 5, height // 6, font) for word in WORDS]
    pages = []
    for number in range(count):
        page = backgrounds[number % 3].copy()
        draw = ImageDraw.Draw(page)
        draw.text((width // 30, height // 40), f"{rng.choice(WORDS)} {number}", "white", font)
        for cell in rng.permutation(16)[:10].tolist():
            x = cell % 4 * width // 4 + int(rng.integers(width // 25 + 1))
            y = height // 6 + cell // 4 * height // 5 + int(rng.integers(height // 40 + 1))
            kind = rng.random()
            if kind < 0.5:
                button = buttons[rng.integers(len(buttons))]
                page.paste(button, (x, y), button)
            elif kind < 0.8:
                draw.text((x, y), f"{rng.choice(WORDS)} {rng.integers(100)}", _colour(rng), font)
            else:
                draw.rectangle((x, y, x + width // 5, y + height // 6), "white", "black")
                curve = [(x + i * width // 40, y + int(rng.integers(height // 6 + 1))) for i in range(9)]
                draw.line(curve, _colour(rng))
        pages.append(RGB565.from_rgb(np.asarray(page)))
    return pages


def noise(width=480, height=272, seed=0):
    return np.random.default_rng(seed).integers(0, 1 << 16, (height, width), np.uint16)


def photograph(width=480, height=272, seed=0):
    """Smooth shapes with grain, as a camera gives."""
    rng = np.random.default_rng(seed)
    shapes = Image.fromarray(rng.integers(0, 256, (9, 16, 3), np.uint8))
    smooth = np.asarray(shapes.resize((width, height), Image.Resampling.BICUBIC))
    return RGB565.from_rgb((smooth + rng.normal(0, 3, smooth.shape)).clip(0, 255).astype(np.uint8))


def _colour(rng):
    return tuple(rng.integers(0, 256, 3).tolist())


def _gradient(rng, width, height, slope):
    y, x = np.indices((height, width))
    share = ((y + slope * x) / (height + slope * width))[..., None]
    return Image.fromarray((share * _colour(rng) + (1 - share) * _colour(rng)).astype(np.uint8))


def _button(rng, word, width, height, font):
    button = _gradient(rng, width, height, 0)
    ImageDraw.Draw(button).text((width / 2, height / 2), word, "white", font, anchor="mm")
    shape = Image.new("L", (4 * width, 4 * height))
    ImageDraw.Draw(shape).rounded_rectangle((0, 0, 4 * width - 1, 4 * height - 1), height, 255)
    button.putalpha(shape.reduce(4))
    return button


def flat_pages(count, width=480, height=272, seed=0):
    """Plain boxes and unsmoothed text. They take so few bytes that there is least time to plan them."""
    rng = np.random.default_rng(seed)
    font = ImageFont.load_default(16)
    colours = [_colour(rng) for _ in range(5)]
    pages = []
    for number in range(count):
        page = Image.new("RGB", (width, height), "white")
        draw = ImageDraw.Draw(page)
        draw.fontmode = "1"
        draw.rectangle((0, 0, width, height // 8), "navy")
        draw.text((8, 4), f"{rng.choice(WORDS)} {number}", "white", font)
        for cell in rng.permutation(16)[:8].tolist():
            x, y = cell % 4 * width // 4 + 8, height // 6 + cell // 4 * height // 5
            draw.rectangle((x, y, x + width // 5, y + height // 6), colours[rng.integers(5)], "black")
            draw.text((x + 6, y + 6), str(rng.choice(WORDS)), "white", font)
        pages.append(RGB565.from_rgb(np.asarray(page)))
    return pages
