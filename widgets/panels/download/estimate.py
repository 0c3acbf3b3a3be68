"""What a download will cost, shown while it is planned in the background."""

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidget

from ....protocol.i18n import tr
from ....protocol.steps import opening_bytes
from ...common.amounts import size_words, time_words
from ...common.layout import column
from ...common.plain import Note
from ...forms.preview import BytesPreview
from ...services import Prepared, Services
from .contents import Contents

_POLL = 150  # milliseconds


class Estimate(QWidget):
    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services = services
        self._held: list[Prepared] = []  # a list, so that it can be emptied after the widget is gone
        self._basis: object = None
        self._compares = False
        self.words, self.preview = Note(), BytesPreview(lines=2)
        self._previewed = False
        self._timer = QTimer(self, interval=_POLL)
        self._timer.timeout.connect(self._show)
        column(self, self.words, self.preview)
        services.link_changed.connect(self._show)  # the time depends on the baud rate
        self.destroyed.connect(lambda _=None, held=self._held: [each.discard() for each in held])
        self.clear()

    @property
    def prepared(self) -> Prepared | None:
        return self._held[0] if self._held else None

    def clear(self, words: object = "", error: bool = False, keep: bool = False) -> None:
        """With `keep`, the plan stays in case the same files come back."""
        self._timer.stop()
        self._current = False
        self.words.say(words, error)
        self.setVisible(bool(self.words.text()))
        if not keep:
            self.preview.hide()
            self._drop()

    def _drop(self) -> None:
        self._basis = None
        while self._held:
            self._held.pop().discard()

    def plan(self, contents: Contents, raw: bool, changes_only: bool, near_lossless: bool) -> None:
        family, items = self.services.family, contents.items
        basis = contents.keys, raw, near_lossless, self.services.colours, family.options
        if changes_only or basis != self._basis or (family.pictures and family.pictures.patches):
            self._drop()
            self._held.append(self.services.downloads.prepare(items, raw, changes_only, near_lossless))
            self._basis = None if changes_only else basis  # what the terminal holds keeps changing
        self._compares = bool(items.pages and family.need_pictures().plans and not raw)
        self.preview.show()
        self._previewed = False
        self._current = True
        self.show()
        self._timer.start()
        self._show()

    def _cost(self, size: int) -> str:
        return f"{size_words(size)}, {time_words(self.services.line.wire_time(size))}"

    def _preview(self, prepared: Prepared) -> None:
        if not self._previewed:
            items, family = prepared.items, self.services.family
            frames = (
                prepared.opening() if items.pages else opening_bytes(family.need_fonts().send(items.fonts[0]))
            )
            self.preview.show_bytes(frames, more=bool(frames))
            self._previewed = bool(frames)
            self.preview.setVisible(bool(frames) or not prepared.planned())  # a library has no frames yet

    def _show(self) -> None:
        if not (prepared := self.prepared) or not self._current:
            return
        if failure := prepared.failure():
            self.clear(failure, error=True)
            return
        done, count = prepared.planned(), len(prepared.items.pages)
        self._preview(prepared)  # after counting, or a plan that ends in between would stop the timer unseen
        fonts = sum(self.services.family.need_fonts().wire_size(font) for font in prepared.items.fonts)
        planned, raw = (size + fonts for size in prepared.sizes())
        if done < count:
            words = tr(
                "Planning: {done} of {count} {count:picture|pictures}. You need not wait.",
                done=done,
                count=count,
            )
        elif self._compares:
            words = tr(
                "Planned: {planned}. Raw: {raw} ({ratio:.1f}×).",
                planned=self._cost(planned),
                raw=self._cost(raw),
                ratio=raw / (planned or 1),
            )
        else:
            words = tr(
                "To send: {cost} at {baud} baud.", cost=self._cost(planned), baud=self.services.line.baud
            )
        if done >= count:
            self._timer.stop()
        self.words.say(words)
        self.words.setToolTip(
            tr("Time on the line at {baud} baud; saving adds a little.", baud=self.services.line.baud)
        )
