"""Plans the cheapest HMI commands that paint a sequence of pictures exactly. See docs/fast-download.md."""

from .frames import pixel_frames
from .sequence import plan_pictures

__all__ = ["pixel_frames", "plan_pictures"]
