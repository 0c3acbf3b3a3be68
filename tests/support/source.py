"""Small source folders, and ways to look at what they build."""

import io
from pathlib import Path

from PIL import Image

from dwin_da.app.cli import main

SCREEN = 'format = "dwin-da screen"\nversion = 1\nmodel = "dgus:64x48"\n'
VARIABLES = "[nozzle]\naddress = 0x1000\nvalue = 2055        # as stored, at power-on\n"
PAGE = """\
[[display]]
type = "number"
variable = "nozzle" # or an address
at = [12, 4]
colour = 0xF800     # or "#FF0000"
font_width = 8
digits = 3
decimals = 1

[[touch]]
type = "return_key"
box = [10, 20, 30, 40]
variable = 0x2000
key = 1
next_page = 1
"""


def png(picture, size=(64, 48)):
    image = Image.new("RGB", size, picture) if isinstance(picture, str) else Image.fromarray(picture)
    image.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def put(folder, files):
    for path, data in files.items():
        (folder / path).parent.mkdir(parents=True, exist_ok=True)
        (folder / path).write_bytes(data.encode() if isinstance(data, str) else data)
    return folder


def example(folder, **changes):
    """Two pages, a number and a key. A keyword such as `screen` adds text to that file."""
    return put(
        folder,
        {
            "screen.toml": SCREEN + changes.get("screen", ""),
            "variables.toml": VARIABLES + changes.get("variables", ""),
            "pages/0 start.toml": PAGE + changes.get("page", ""),
            "pages/0 start.png": png("black"),
            "pages/1 menu.png": png("blue"),
        },
    )


def contents(folder):
    paths = sorted(path for path in Path(folder).rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_bytes() for path in paths}


def edit(path, old, new):
    text = path.read_text(encoding="utf-8")
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8", newline="\n")


def extract(card, source, *options):
    assert main(["extract", str(card), "-o", str(source), *options]) == 0
    return source


def build(source, *options):
    """The files of the card, which is written beside the source."""
    card = source.with_name(f"{source.name}-card") / "DWIN_SET"
    assert main(["build", str(source), "-o", str(card), *options]) == 0
    return contents(card)
