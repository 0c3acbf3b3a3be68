"""Spacing, cursor, backlight, calibration, and whatever else a family sets on its screen."""

from ...services import Services
from .action import AllActionsPanel


class DisplayPanel(AllActionsPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services, services.family.display_actions)
