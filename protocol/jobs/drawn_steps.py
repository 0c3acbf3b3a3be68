"""What the user has drawn. No terminal can take a command back, so undoing draws the rest again."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ..commands.table import Frame, Message
from ..errors import InputError
from ..families.base.family import Family
from ..families.base.pictures import Options, Page, Plan
from ..i18n import tr
from ..screen.emulator import Emulator
from ..screen.flash import Overlay
from ..steps import Job
from .download import DownloadSet
from .replay import frames_in, replay

_WHOLE_SCREEN = "clear", "show_picture"
_NEVER_AGAIN = "handshake", "load_font", "font_data", "calibrate"


@dataclass
class _Step:
    frames: Sequence[Frame]
    draws: bool
    before: int | None  # a hash of the screen that it was drawn on
    undone: bool = False


def fingerprint(emulator: Emulator) -> int:
    return hash(emulator.screen.pixels.tobytes())


class DrawnSteps:
    """It starts from an emulator's screen and state. `slot` is the picture that this may be showing."""

    def __init__(self, family: Family, emulator: Emulator, slot: int = 0) -> None:
        self.family, self._flash, self._slot = family, emulator.flash, slot
        self._pixels, self._state = emulator.screen.pixels.copy(), emulator.state()
        self._steps: list[_Step] = []

    def take_over(self, other: "DrawnSteps") -> None:
        """What was drawn on another terminal of this kind waits to be redone."""
        if (other.family.model, other.family.options) == (self.family.model, self.family.options):
            self._steps = [_Step(step.frames, step.draws, None, undone=True) for step in other._steps]

    def add(self, frames: Sequence[Frame], before: int) -> None:
        """The frames of one thing that the user did. Questions to the terminal are no part of a drawing."""
        kept = [
            frame
            for frame in frames
            if frame.command
            and not (frame.error or frame.name in _NEVER_AGAIN)
            and (not frame.command.reply or frame.name in self._state)
        ]
        # A screen with variables draws by itself, from what is written to them.
        draws = any(frame.area for frame in kept) or self.family.variables is not None
        if kept:
            self._steps = [
                *(step for step in self._steps if not (draws and step.undone)),
                _Step(kept, draws, before),
            ]

    @property
    def can_undo(self) -> bool:
        return any(step.draws and not step.undone for step in self._steps)

    @property
    def can_redo(self) -> bool:
        return any(step.draws and step.undone for step in self._steps)

    def undo(self) -> int | None:
        """Returns the fingerprint that the screen should get back, if that is known."""
        step = next(step for step in reversed(self._steps) if step.draws and not step.undone)
        step.undone = True
        return step.before

    def redo(self) -> Sequence[Frame]:
        for step in self._steps:
            was_undone, step.undone = step.undone, False
            if was_undone and step.draws:
                return step.frames
        return []

    # Drawing it again

    def _encoded(self, messages: Sequence[Message]) -> list[bytes]:
        return [self.family.encode(message) for message in messages]

    def _state_frames(self, also: set[int]) -> list[bytes]:
        """The state at the start, where it is not that of power-on or its command's code is in `also`."""
        commands, usual = self.family.commands, self.family.emulator(Overlay(self._flash)).state()
        return self._encoded(
            [
                commands[name](**values)
                for name, values in self._state.items()
                if usual.get(name) != values or name == "set_palette" or commands[name].code[0] in also
            ]
        )

    def _first_screen(self, state: list[bytes]) -> list[bytes] | None:
        """Commands that give exactly the screen at the start."""
        family = self.family
        colour = family.palette.value(*family.screen_palette.rgb(int(self._pixels[0, 0])))
        foreground = self._state.get("set_palette", {}).get("foreground", 0)
        for make in lambda: family.clear_to(foreground, colour), lambda: family.show_slot(self._slot):
            with suppress(InputError):
                rows, trial = self._encoded(make()), family.emulator(Overlay(self._flash))
                trial.run(frames_in(family, state + rows))
                if rows and not family.variables and np.array_equal(trial.screen.pixels, self._pixels):
                    return rows
        return None

    def _parts(self, for_terminal: bool) -> tuple[list[bytes], list[bytes] | None, list[bytes]]:
        """The state, the first screen if commands can give it, and the steps that no later one hides."""
        codes = {
            frame.command.code[0]
            for step in self._steps
            for frame in step.frames
            if frame.command and frame.command.code
        }
        state_codes = {self.family.commands[name].code[:1] for name in self._state}
        frames = [
            frame
            for step in self._steps
            for frame in step.frames
            if not step.undone
            and (step.draws or not for_terminal or (frame.command and frame.command.code[:1] in state_codes))
        ]
        state = self._state_frames(codes if for_terminal else set())
        covers = [
            at for at, frame in enumerate(frames) if frame.name in _WHOLE_SCREEN and self._is_whole(frame)
        ]
        if not covers:
            return state, self._first_screen(state), [frame.raw for frame in frames]
        return state, [], [frame.raw for at, frame in enumerate(frames) if at >= covers[-1] or not frame.area]

    def _is_whole(self, frame: Frame) -> bool:
        area = frame.area
        return bool(area and (area[2] - area[0] + 1) * (area[3] - area[1] + 1) == self._pixels.size)

    def _page(self) -> Page | None:
        pictures = self.family.pictures
        fits = self._pixels.shape[::-1] == self.family.size
        return (
            Page(self._pixels, None, tr("the screen")) if pictures and fits and not pictures.patches else None
        )

    def _plan(self, page: Page) -> Iterator[Plan]:
        return self.family.need_pictures().plan([page], Options())

    def _joined(self, state: list[bytes], first: list[bytes], steps: list[bytes]) -> list[Frame]:
        frames = frames_in(self.family, state + (first and first + state) + steps)
        kept: list[Frame] = []
        latest: dict[bytes, bytes] = {}  # state that is set already, or is at once set again, is not sent
        for frame, following in pairwise([*frames, None]):
            assert frame
            if frame.command and frame.name in (*self._state, *self.family.state_commands):
                code = frame.command.code[:1]
                if latest.get(code) == frame.raw or (following and following.name == frame.name):
                    continue
                latest[code] = frame.raw
            elif frame.name not in _WHOLE_SCREEN:  # it may change the state too, as picking a colour does
                latest.clear()
            kept.append(frame)
        return kept

    def redraw(self) -> Job[bool]:
        """Returns False, having sent nothing, if this terminal cannot be given its first screen again."""
        state, first, steps = self._parts(for_terminal=True)
        if first is None:
            if (page := self._page()) is None:
                return False
            yield from DownloadSet([page], ()).download(self.family, self._plan(page))
        yield from replay(self.family, [frame.raw for frame in self._joined(state, first or [], steps)])
        return True

    def frames(self) -> list[Frame]:
        """All that gives this screen on a terminal with the same flash. May be slow."""
        state, first, steps = self._parts(for_terminal=False)
        if first is None and (page := self._page()):
            first = list(next(self._plan(page)).frames)
        return self._joined(state, first or [], steps)
