"""Plans the cheapest HMI commands that paint a sequence of pictures. See docs/fast-download.md."""

from .frames import copy_for_show, pixel_frames
from .sequence import plan_pictures

__all__ = ["copy_for_show", "pixel_frames", "plan_pictures"]
