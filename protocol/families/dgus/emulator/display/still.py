"""A page drawn once, for an editor: no time passes, and no control turns to another page."""

from .....palette import Pixels
from .....screen.framebuffer import FrameBuffer
from ...project.project import Project
from ..memory import Memory
from .page import draw_controls, draw_picture
from .painter import Painter


def draw_still(project: Project, page: int, size: tuple[int, int], memory: bytes) -> Pixels:
    ram, screen = Memory(), FrameBuffer(*size)
    ram.write(0, memory)
    pointers = {control.sp for control in project.page(page).displays}
    for _, control in project.displays():  # of those that share a pointer, the project's last counts
        if control.sp is not None and control.sp in pointers:
            ram.write(control.sp, control.description())
    painter = Painter(project, screen, ram, lambda channel: (), lambda problem: None)
    painter.start_page(page, 0)
    draw_picture(painter, page)
    draw_controls(painter, page)
    return screen.pixels
