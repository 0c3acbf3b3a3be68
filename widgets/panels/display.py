"""Spacing, cursor, backlight, calibration, and whatever else a family sets on its screen."""

from ..bench import Bench
from .parts.action import AllActionsPanel


class DisplayPanel(AllActionsPanel):
    def __init__(self, bench: Bench) -> None:
        super().__init__(bench, bench.family.display_actions)
