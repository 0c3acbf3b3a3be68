"""Catalogue numbers, from one CSV file a family in resources/models."""

import csv
from dataclasses import dataclass, field
from functools import cache

from ....resources import FOLDER

MIN_SIDE, MAX_SIDE = 16, 4096  # of any screen


@dataclass(frozen=True)
class Model:
    name: str  # as `--model` takes it
    family: str
    width: int
    height: int
    series: str = ""
    endings: tuple[str, ...] = ()  # letters that may follow the number: touch screen, keypad and so on
    ending: str = field(default="", compare=False)  # the one that the user gave
    # These are known only from a DWIN model number, which does not say which way up the panel is.
    chip: str = ""
    slots: int = 0  # of its flash, where it has fewer than usual
    note: str = field(default="", compare=False)  # what the number leaves open


@cache
def catalogue() -> tuple[Model, ...]:
    return tuple(
        Model(
            row["number"],
            path.stem,
            int(row["width"]),
            int(row["height"]),
            row["series"],
            (*row["endings"].split(),),
        )
        for path in sorted((FOLDER / "models").glob("*.csv"))
        for row in csv.DictReader(path.read_text(encoding="utf-8").splitlines())
    )
