"""Browses and edits a library of icons, and draws them on the terminal."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtWidgets import QApplication, QMenu

from ....protocol.cards.kinds import Kind
from ....protocol.cards.library_formats import IconLibraries
from ....protocol.commands.actions import Gesture
from ....protocol.commands.fields import Group, Int, Values
from ....protocol.errors import DwinError, InputError
from ....protocol.families.base.editing import EditableProject
from ....protocol.formats.filenames import PICTURE_SUFFIXES, leading_number
from ....protocol.i18n import mark, tr
from ....protocol.textfile import naming
from ...common.callbacks import may_leave, while_alive
from ...common.layout import button, column, elastic, main_button, row
from ...common.plain import Note
from ...forms.form import Form
from ...services import Report, Services
from ..base import Panel
from .icon_grid import IconGrid, icon_image

Icons = dict[int, bytes]


def number_files(paths: Sequence[Path], used: Mapping[int, bytes], ids: range) -> dict[int, Path]:
    """A name that starts with a number gives the icon's; the other files take the lowest free ones."""
    named = [(leading_number(path.name), path) for path in paths]
    free = (number for number in ids if number not in used and number not in dict(named))
    numbered: dict[int, Path] = {}
    for number, path in named:
        if (number := next(free, None) if number is None else number) is None or number not in ids:
            problem = tr("{name} gets no icon number from {first} to {last}; rename it or remove an icon.")
            raise InputError(problem.format(name=path.name, first=ids[0], last=ids[-1]))
        if (other := numbered.setdefault(number, path)) != path:
            problem = tr("{first} and {second} are both icon {number}; rename one of them.")
            raise InputError(problem.format(first=other.name, second=path.name, number=number))
    return numbered


class IconsPanel(Panel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self._formats = {each.kind.suffix: each for each in services.family.icon_libraries}
        self.libraries = services.family.icon_libraries[0]  # the format of what is shown
        self._sources: dict[bytes, bytes] = {}  # the file that each added icon came from
        self.icons: Icons = {}
        self._saved: Icons = {}
        self._name = ""
        self._working = False
        self._stored: tuple[Kind, int] | None = None  # where the library that is shown lies in the flash
        self._held: bytes | None = None  # what lay there when it was read

        slots = self.libraries.slots.numbers
        at = Group("at", Int("x", 2, axis="x"), Int("y", 2, axis="y"))
        self._draws = self.libraries.drawing(slots[0], 0, (0, 0)) is not None
        self.form = Form([Int("library", 1, slots[0], slots[-1]), *[at] * self._draws])
        self.grid, self.summary = IconGrid(), Note()
        self.buttons = {
            "open": button(tr("Open…"), tr("Open an icon library"), self._open_file),
            "stored": button(tr("From flash"), tr("Open a library that the emulator holds")),
            "new": button(tr("New"), tr("Start an empty library"), self._new),
            "save": button(tr("Save as…"), tr("Save the icon library"), self._save),
            "add": button(tr("Add…"), tr("A name that starts with a number gives the icon's"), self._add),
            "replace": button(tr("Replace…"), tr("Replace an icon"), self._replace),
            "remove": button(tr("Remove"), tr("Remove the selected icons"), self._remove),
            "export": button(tr("Export…"), tr("Export several selected icons, or else all"), self._export),
            "use": button(tr("Put in emulator"), tr("A real screen takes it from an SD card"), self._use),
            "draw": main_button(tr("Draw"), tr("Draw the selected icon"), self._draw),
        }
        buttons = list(self.buttons.values())
        hint = Note(tr("Click the canvas to pick a place, then an icon to draw it there."), quiet=True)
        library = row(*buttons[:4]), self.summary, elastic(self.grid, 90), row(*buttons[4:8])
        column(self, *library, self.form, hint, row(buttons[8], None, buttons[9]), margin=8)

        hint.setVisible(self._draws)
        buttons[9].setVisible(self._draws)
        self.stored_menu = QMenu(self)
        self.buttons["stored"].setMenu(self.stored_menu)
        self.grid.itemClicked.connect(self._clicked)
        self.grid.itemSelectionChanged.connect(self._refresh)
        services.flash_changed.connect(self._list_stored)
        services.project_edited.connect(self._refresh)
        self._list_stored()

    @property
    def edited(self) -> bool:
        return self.icons != self._saved

    @property
    def _project_slot(self) -> int | None:
        """If the library is the open project's, every change to it is an edit of the project."""
        return self._stored[1] if self._stored and self.services.project.draft else None

    def _refresh(self) -> None:
        in_project = self.services.project.draft is not None
        self.buttons["stored"].setText(tr("From project") if in_project else tr("From flash"))
        self.buttons["use"].setText(tr("Put in project") if in_project else tr("Put in emulator"))
        count = len(self.grid.selected())
        needs = {
            "stored": self.stored_menu.actions(),
            "replace": count == 1,
            "draw": count == 1 and self._draws,
            "remove": count,
            "use": self.icons and self._project_slot is None,
        }
        for name, each in self.buttons.items():
            possible = needs.get(name, self.icons or name in ("open", "new", "add"))
            each.setEnabled(bool(possible) and not self._working)
        if self.icons or self._name:
            text = (
                mark("{name}: {count} {count:icon|icons}, not saved")
                if self.edited
                else mark("{name}: {count} {count:icon|icons}")
            )
            self.summary.say(tr(text, name=self._name or tr("New library"), count=len(self.icons)))
        else:
            self.summary.say(tr("Open a library, or add pictures to start one."))

    # Changing what is shown

    def _show(
        self, make: Callable[[Report], Icons], name: str | None = None, slot: int | None = None
    ) -> None:
        """`make` runs in the background. With a `name` its icons are another library, otherwise an edit."""

        def work(report: Report) -> tuple[Icons, dict[int, QImage]]:
            icons = make(report)
            return icons, {number: icon_image(data) for number, data in icons.items()}

        def done(result: tuple[Icons, dict[int, QImage]]) -> None:
            self.icons, self._working = result[0], False
            if name is not None:
                self._name, self._saved, self.libraries = name, self.icons, self._format(name)
                self.grid.clear()
            if slot is not None and slot in self.libraries.slots.numbers:
                self.form.set_values({"library": slot})
            self.grid.fill(result[1])
            self._follow_stored()
            self._refresh()

        def failed(error: DwinError) -> None:
            self._working = False
            self._refresh()
            self.services.complain(error)

        self._working = True
        self._refresh()
        self.services.background.start(work, done, failed)

    def _read(self, get: Callable[[], bytes], name: str, slot: int | None) -> None:
        def read(report: Report) -> Icons:
            data = get()
            with naming(name):
                return self._format(name).read(data)

        self._show(read, name, slot)

    def _format(self, name: str) -> IconLibraries:
        return self._formats.get(Path(name).suffix.lower(), self.services.family.icon_libraries[0])

    def _pattern(self) -> str:
        endings = " ".join(f"*{suffix} *{suffix.upper()}" for suffix in self._formats)
        return f"{tr('Icon libraries')} ({endings})"

    def _open_file(self) -> None:
        if self.can_close():
            for path in self.services.dialogs.choose_files(tr("Open an icon library"), self._pattern()):
                self._stored = None
                self._read(partial(self.services.files.read, path), path.name, leading_number(path.name))

    def _open_stored(self, kind: Kind, slot: int, name: str) -> None:
        if self.can_close():
            self._stored, self._held = (kind, slot), (held := self.services.flash.get(kind, slot))
            self._read(lambda: held or b"", name, slot)

    def _follow_stored(self) -> None:
        """A library that has no edits of its own here shows what the flash holds by now."""
        if self._stored and not self.edited and not self._working:
            if (held := self.services.flash.get(*self._stored)) is None:
                self._new()
            elif held != self._held:
                self._open_stored(*self._stored, self._name)

    def _list_stored(self) -> None:
        self.stored_menu.clear()
        flash = self.services.flash
        for kind in (each.kind for each in self._formats.values()):
            for slot in flash.numbers(kind):
                name = flash.names.get((kind, slot), f"{slot}{kind.suffix.upper()}")
                self.stored_menu.addAction(
                    name.replace("&", "&&"), partial(self._open_stored, kind, slot, name)
                )
        self._follow_stored()
        self._refresh()

    def _new(self) -> None:
        if self.can_close():
            self._stored = None
            self._show(lambda report: {}, "")

    # Editing

    def _choose_pictures(self, title: str, several: bool) -> list[Path]:
        patterns = " ".join(f"*{suffix}" for suffix in PICTURE_SUFFIXES)
        return self.services.dialogs.choose_files(title, f"{tr('Pictures')} ({patterns})", several)

    def _take(self, paths: Mapping[int, Path]) -> None:
        icons, files = dict(self.icons), self.services.files
        if (slot := self._project_slot) is not None:

            def put(project: EditableProject) -> None:
                project.put_icons(slot, {number: files.read(path) for number, path in paths.items()})

            return self.services.project.edit_aside(tr("Change icons"), put)

        def encode(report: Report) -> Icons:
            for done, (number, path) in enumerate(paths.items()):
                report(done, len(paths))
                data = files.read(path)
                with naming(path.name):
                    icons[number] = self.libraries.encode(data)
                self._sources[icons[number]] = data
            return icons

        self._show(encode)

    def _add(self) -> None:
        try:
            paths = number_files(self._choose_pictures(tr("Add icons"), True), self.icons, self.libraries.ids)
        except InputError as error:
            self.services.complain(error)
            return
        taken = ", ".join(str(number) for number in paths if number in self.icons)
        question = tr("The files' names give numbers that are in use: {numbers}. Replace those icons?")
        if paths and (
            not taken or self.services.dialogs.confirm(question.format(numbers=taken), tr("Replace"))
        ):
            self._take(paths)

    def _replace(self) -> None:
        for path in self._choose_pictures(tr("Replace an icon"), False):
            self._take({self.grid.selected()[0]: path})

    def _remove(self) -> None:
        gone = self.grid.selected()
        if (slot := self._project_slot) is not None:
            return self.services.project.edit_aside(
                tr("Remove icons"), lambda project: project.put_icons(slot, dict.fromkeys(gone))
            )
        kept = {number: icon for number, icon in self.icons.items() if number not in gone}
        self._show(lambda report: kept)

    # Files

    def _save(self) -> None:
        icons, files = self.icons, self.services.files
        suggested = (
            self._name or f"{self.form.editors['library'].entered()}{self.libraries.kind.suffix.upper()}"
        )
        if not (
            path := self.services.dialogs.choose_target(
                tr("Save the icon library"), self._pattern(), suggested
            )
        ):
            return

        family, libraries = self.services.family, self._format(path.name)
        same = libraries is self.libraries

        def write(report: Report) -> None:
            """What was added is encoded afresh, at the best quality that leaves the next file its slots."""
            kept = {number: icon for number, icon in icons.items() if same and icon not in self._sources}
            added = {n: (str(n), self._sources.get(icon, icon)) for n, icon in icons.items() if n not in kept}
            files.write(path, libraries.pack(added, files.library_room(family, libraries, path), kept))

        def saved(_: None) -> None:
            if self.icons is icons and same:
                self._name, self._saved = path.name, icons
                self._refresh()
            self.services.tell(tr("Saved {count} {count:icon|icons} in {path}.", count=len(icons), path=path))

        self.services.background.start(write, saved)

    def _export(self) -> None:
        """The selection if it is of several icons, and otherwise all: one is nearly always selected."""
        numbers, files = self.grid.selected(), self.services.files
        numbers = numbers if len(numbers) > 1 else list(self.icons)
        if not (
            folder := self.services.dialogs.choose_folder(
                tr("Export {count} {count:icon|icons}", count=len(numbers))
            )
        ):
            return
        targets = {
            folder / f"{number:03}{self.libraries.picture_suffix}": self.icons[number] for number in numbers
        }

        def write(report: Report) -> None:
            for done, (path, data) in enumerate(targets.items()):
                report(done, len(targets))
                files.write(path, data)

        def listed(present: list[Path]) -> None:
            clashes = len({path.name.lower() for path in present} & {path.name for path in targets})
            question = tr(
                "Files of these names that are already there: {count}. Replace them?", count=clashes
            )
            if not clashes or self.services.dialogs.confirm(question, tr("Replace")):
                told = tr("Saved {count} {count:icon|icons} in {path}.", count=len(targets), path=folder)
                self.services.background.start(write, lambda _: self.services.tell(told))

        self.services.background.start(lambda report: files.list_folder(folder), listed)

    # The terminal

    def _clicked(self) -> None:
        selecting = Qt.KeyboardModifier.ControlModifier | Qt.KeyboardModifier.ShiftModifier
        if (
            self._draws
            and not QApplication.keyboardModifiers() & selecting
            and len(self.grid.selected()) == 1
        ):
            self._draw()

    def _draw(self) -> None:
        number, kind = self.grid.selected()[0], self.libraries.kind
        try:
            values = self.form.values()
            message = self.libraries.drawing(values["library"], number, values["at"])
            assert message
        except InputError as error:
            self.services.complain(error)
            return
        held = self.services.flash.get(kind, values["library"])
        if held is None:
            self._use()
        elif self.icons[number][-64:] not in held:  # a library may pad what comes before
            self.services.tell(tr("The emulator's library lacks this icon; “Put in emulator” updates it."))
        self.services.line.send([message])

    def _use(self) -> None:
        try:
            slot, data = self.form.values()["library"], self.libraries.write(self.icons)
        except InputError as error:
            self.services.complain(error)
            return
        flash, kind = self.services.flash, self.libraries.kind
        question = tr("The emulator holds another library in slot {slot}. Replace it?", slot=slot)
        if self.services.project.draft:
            self._put_in_project(slot, data)
        elif flash.get(kind, slot) in (None, data) or self.services.dialogs.confirm(question, tr("Replace")):
            flash.put(kind, slot, data)
            self.services.flash_changed.emit()
            self.services.tell(tr("The emulator now has this library in slot {slot}.", slot=slot))

    def _put_in_project(self, slot: int, data: bytes) -> None:
        kind, icons = self.libraries.kind, self.icons
        name = self._name if leading_number(self._name) == slot else f"{slot}_icons{kind.suffix}"

        def done(result: None) -> None:
            self._stored, self._held, self._name, self._saved = (kind, slot), data, name, icons
            self._refresh()
            self.services.tell(tr("The project now has this library in slot {slot}.", slot=slot))

        question = tr("The project has another library in slot {slot}. Replace it?", slot=slot)
        if self.services.flash.get(kind, slot) in (None, data) or self.services.dialogs.confirm(
            question, tr("Replace")
        ):
            self.services.project.edit_aside(
                tr("Add a library"), lambda project: project.put_file(name, data), while_alive(self, done)
            )

    # The window

    def gesture(self) -> Gesture:
        return Gesture.POINT if self._draws else Gesture.NONE

    def drawn(self, values: Values) -> None:
        self.form.drawn(values)

    def can_close(self) -> bool:
        return may_leave(self.services, [self._name or tr("Icon library")], self._save, lambda: self.edited)

    def state(self) -> object:
        return type(self.libraries), self._name, self.icons, self._saved, self.form.entries(), self._stored

    def restore(self, state: object) -> None:
        if isinstance(state, tuple) and isinstance(libraries := self._format(state[1]), state[0]):
            _, self._name, self.icons, self._saved, entries, self._stored = state
            self.libraries = libraries
            self.form.take_over(entries)
            self._show(lambda report: state[2])
