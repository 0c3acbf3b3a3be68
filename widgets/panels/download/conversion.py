"""How pictures are brought to the screen's size and colours."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from ....protocol.errors import DwinError
from ....protocol.formats.pictures import Conversion, WrongSize
from ....protocol.i18n import mark, tr
from ...common.layout import button, column, combo_box, row
from ...services import Services

_FITS = {
    "fit": (mark("Fit inside"), mark("Scale until all of it shows, with margins")),
    "fill": (mark("Fill screen"), mark("Scale until it covers the screen, and crop the rest")),
    "stretch": (mark("Stretch"), mark("Scale each side to the screen, changing the proportions")),
    "centre": (mark("Centre"), mark("Do not scale: put it in the middle")),
}


class ConversionBar(QWidget):
    """No way of fitting is ever chosen for the user: four are offered when a picture needs one."""

    changed = Signal()

    def __init__(self, services: Services) -> None:
        super().__init__()
        self.services, self._size = services, services.family.size
        self.fit = combo_box(tr("What to do with a picture that is not the size of the screen"))
        self.fit.addItems([tr("Ask"), *(tr(title) for title, _ in _FITS.values())])
        self.dither = combo_box(tr("How colours that the terminal lacks are shown"))
        monochrome = services.family.screen_palette.count == 2
        self.dither.addItems([tr("Threshold") if monochrome else tr("No dither"), tr("Dither")])
        self.offers = {
            name: button(tr(title), tr(tip), self._chooser(index))
            for index, (name, (title, tip)) in enumerate(_FITS.items(), 1)
        }
        self.offer = QWidget()
        column(self.offer, row(*self.offers.values()))
        column(self, row(tr("Other sizes"), self.fit, self.dither), self.offer)
        self.offer.hide()
        self.fit.currentIndexChanged.connect(self.changed)
        self.dither.currentIndexChanged.connect(self.changed)
        services.rotation_changed.connect(self.changed)

    def _chooser(self, index: int) -> Callable[[], None]:
        return partial(self.fit.setCurrentIndex, index)

    def settings(self) -> Conversion:
        fit = [None, *_FITS][self.fit.currentIndex()]
        return Conversion(self.services.rotation, fit, self.dither.currentIndex() == 1)

    def consider(self, problem: DwinError | None) -> None:
        self.offer.setVisible(isinstance(problem, WrongSize))

    def state(self) -> tuple[tuple[int, int], int, int]:
        return self._size, self.fit.currentIndex(), self.dither.currentIndex()

    def restore(self, state: tuple[tuple[int, int], int, int]) -> None:
        size, fit, dither = state
        self.fit.setCurrentIndex(fit if size == self._size else 0)  # it was chosen for another screen
        self.dither.setCurrentIndex(dither)
