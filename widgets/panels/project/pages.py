"""The pages of the open project, and the form of the control that is selected on the canvas."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QEvent, QPoint, Qt, QTimer
from PySide6.QtWidgets import QMenu, QToolButton, QWidget

from ....protocol.commands.fields import Point
from ....protocol.families.base.editing import EditableProject, PageControl, plain_picture
from ....protocol.i18n import tr
from ...common.callbacks import while_alive
from ...common.controls import heading, make_action, row_of, tool_button
from ...common.drops import FileDrops
from ...common.layout import Scroller, button, column, combo_box, main_button, row
from ...common.page_list import PageList
from ...common.plain import Note
from ...common.symbols import symbol
from ...forms.record_form import RecordForm
from ...services import Services
from ..download.picture_batch import picture_pattern
from .page_editor import ALIGNMENTS, PageEditor
from .page_pictures import are_pictures, put_pictures
from .project_panel import ProjectPanel
from .select_tool import SelectTool

_FOLLOW_EVERY = 100  # ms
_FIRST_FIELDS = "variable", "at", "box"


def _menu_button(menu: QMenu, icon: str) -> QToolButton:
    made = QToolButton()
    made.setText(menu.title())
    made.setIcon(symbol(icon))
    made.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    made.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    made.setStyleSheet("::menu-indicator { image: none }")
    made.setMenu(menu)
    return made


def _capital(text: str) -> str:
    return text[:1].upper() + text[1:]


class PagesPanel(ProjectPanel):
    def __init__(self, services: Services) -> None:
        super().__init__(services)
        self.editor = editor = PageEditor(self, services)
        self._tool = SelectTool(editor, services)
        self.form: RecordForm | None = None
        self._forms: dict[type[PageControl], RecordForm] = {}
        self._listed: object = None
        self._control_rows: list[tuple[str, str]] = []
        self._new_at: Point | None = None
        self._was_selecting = False

        self.pages = PageList(services, one_row=True)
        self.page_actions = {
            "add": make_action(self, tr("Add a page"), self._add_page, "", "add"),
            "copy": make_action(self, tr("Duplicate the page"), self._copy_page, "", "copy"),
            "picture": make_action(self, tr("Replace the picture…"), self._choose_picture, "", "picture"),
            "rename": make_action(self, tr("Rename the page…"), self._rename_page, "", "text"),
            "delete": make_action(self, tr("Delete the page"), self._delete_page, "", "bin"),
        }
        self.pages.addActions(list(self.page_actions.values()))
        self.pages.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)

        self.add_menu, self.align_menu = QMenu(tr("Add"), self), QMenu(tr("Align"), self)
        self.add_menu.aboutToShow.connect(self._list_types)
        for name in ALIGNMENTS:
            self.align_menu.addAction(tr(name), partial(editor.align, name))
        self.control_actions = {
            "cut": make_action(self, tr("Cut"), editor.cut),
            "copy": make_action(self, tr("Copy"), editor.copy),
            "paste": make_action(self, tr("Paste"), editor.paste),
            "duplicate": make_action(self, tr("Duplicate controls"), editor.duplicate, "", "copy"),
            "delete": make_action(self, tr("Delete controls"), editor.delete, "", "bin"),
        }
        self.add_button, self.align_button = (
            _menu_button(self.add_menu, "add"),
            _menu_button(self.align_menu, "summary"),
        )
        control_tools = [tool_button(self.control_actions[name]) for name in ("duplicate", "delete")]
        self.chooser = combo_box(tr("The controls of this page"))
        self.hint, self.problem = Note(quiet=True), Note()
        self.save_button = button(tr("Save"), tr("Save the project"), services.project.save)
        self.send_button = main_button(
            tr("Send changes…"), tr("Send what the screen does not hold yet"), services.project.send_changes
        )
        self._holder, self._scroller = QWidget(), Scroller()
        self._held = column(self._holder)
        self._scroller.hold(self._holder)
        column(
            self.body,
            row_of(heading(tr("Pages")), None, *map(tool_button, self.page_actions.values())),
            self.pages,
            row_of(heading(tr("Controls")), None, self.add_button, self.align_button, *control_tools),
            self.chooser,
            self.hint,
            self._scroller,
            self.problem,
            None,
            row(self.save_button, None, self.send_button),
        )

        FileDrops(self.pages.viewport(), self._dropped, placed=True, wanted=are_pictures)
        self.pages.currentRowChanged.connect(self._page_chosen)
        self.chooser.activated.connect(lambda index: editor.choose([index]))
        self._tool.menu_wanted.connect(self._show_menu)
        editor.changed.connect(self._show_selection)
        services.project_changed.connect(self._list_pages)
        self._follower = QTimer(self, interval=_FOLLOW_EVERY)
        self._follower.timeout.connect(self._follow_screen)
        self._follower.start()

    def tool(self) -> SelectTool | None:
        return self._tool if self.services.project.draft else None

    def show_project(self, project: EditableProject) -> None:
        self.editor.follow(project)
        self.save_button.setEnabled(self.services.project.modified)
        self._list_pages()

    def showEvent(self, event: QEvent) -> None:
        if project := self.services.project.draft:
            self.editor.follow(project, self.services.project.look(lambda runs: runs.page))
        super().showEvent(event)

    def show_control(self, page: int, index: int | None = None) -> None:
        if project := self.services.project.draft:
            self.editor.follow(project, page)
            self.editor.choose([each for each in range(len(self.editor.controls)) if each == index])

    # Pages

    def _list_pages(self) -> None:
        """Thumbnails are made again only when a picture may have changed."""
        if (project := self.services.project.draft) and self.isVisible():
            names = project.page_names()
            listed = names, [project.picture_identity(page) for page in names]
            if listed != self._listed:
                self._listed = listed
                self.pages.blockSignals(True)
                self.pages.fill(names, project.page_picture)
                self.pages.blockSignals(False)
            self.pages.mark(self.editor.page)

    def _page_chosen(self) -> None:
        if (page := self.pages.number) is not None and page != self.editor.page:
            self.show_control(page)
            if self._tool.view is None:
                self._turn_screen()

    def _turn_screen(self) -> None:
        services = self.services
        if services.line.port and services.family.variables and not services.line.busy:
            services.line.send([services.family.variables.show_page(self.editor.page)])

    def _follow_screen(self) -> None:
        """The Select tool shows a page of its own. With any other, this panel follows the screen."""
        selecting, was_selecting = self._tool.view is not None, self._was_selecting
        self._was_selecting = selecting
        page = None if selecting else self.services.project.look(lambda runs: runs.page)
        if page is None or page == self.editor.page or self.editor.project is None:
            return
        if was_selecting:
            self._turn_screen()
        elif self.isVisible() and not self.services.line.busy and page in self.pages.rows:
            self.show_control(page)

    def _change_pages(self, title: str, change: Callable[[EditableProject], int | None]) -> None:
        self.services.project.edit_aside(title, change, while_alive(self, self._go_to))

    def _go_to(self, page: int | None) -> None:
        if page is not None and page != self.editor.page:
            self.show_control(page)

    def _add_page(self) -> None:
        picture = plain_picture(self.services.family.size)
        self._change_pages(tr("Add a page"), lambda project: project.add_page(picture))

    def _copy_page(self) -> None:
        page = self.editor.page
        self._change_pages(tr("Duplicate the page"), lambda project: project.copy_page(page))

    def _delete_page(self) -> None:
        page = self.editor.page
        self._change_pages(tr("Delete the page"), lambda project: project.remove_page(page))

    def _rename_page(self) -> None:
        page, project = self.editor.page, self.editor.project
        assert project
        question = tr("The name of page {page}:", page=page)
        name = self.services.dialogs.ask_text(
            tr("Rename the page"), question, project.page_names().get(page, "")
        )
        if name is not None:
            self._change_pages(tr("Rename the page"), lambda project: project.rename_page(page, name))

    def _choose_picture(self) -> None:
        self.replace_picture(self.services.dialogs.choose_files(tr("Choose a picture"), picture_pattern()))

    def replace_picture(self, paths: Sequence[Path]) -> None:
        put_pictures(self.services, paths, self.editor.page, while_alive(self, self._go_to))

    def _dropped(self, paths: Sequence[Path], at: QPoint) -> None:
        put_pictures(self.services, paths, self.pages.number_at(at), while_alive(self, self._go_to))

    # Controls

    def _list_types(self) -> None:
        self.add_menu.clear()
        kinds = self.editor.project.control_types() if self.editor.project else ()
        for title, is_touch in (tr("Display control"), False), (tr("Touch control"), True):
            menu = self.add_menu.addMenu(title)
            for kind in kinds:
                if kind.is_touch == is_touch:
                    menu.addAction(_capital(tr(kind.title)), partial(self._add, kind, self._new_at))

    def _add(self, kind: type[PageControl], at: Point | None) -> None:
        width, height = self.services.family.size
        self.editor.add(kind, at or (width // 3, height // 3))

    def _show_menu(self, where: QPoint, at: Point) -> None:
        menu, self._new_at = QMenu(self), at
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.aboutToHide.connect(lambda: setattr(self, "_new_at", None))
        menu.addActions([self.add_menu.menuAction(), self.align_menu.menuAction()])
        menu.addSeparator()
        menu.addActions(list(self.control_actions.values()))
        menu.popup(where)

    def _show_selection(self) -> None:
        editor, project, selection = self.editor, self.editor.project, self.editor.selection
        assert project
        self.pages.mark(editor.page)
        for name, action in self.control_actions.items():
            action.setEnabled(bool(editor.copied if name == "paste" else selection))
        for part in self.align_button, self.align_menu:
            part.setEnabled(len(selection) > 1)
        self._list_controls(project)
        kinds = {type(each) for each in selection}
        self._show_form(kinds.pop() if len(kinds) == 1 else None)
        self.problem.say("")
        if self.form:
            self.form.show_record(
                selection[0], project.variable_names, project.page_names(), project.eight_bit
            )
        if not selection:
            hint = tr(
                "Click a control on the canvas, or drag round several. "
                "Arrows move it, and with Ctrl resize it. "
                "Drop a picture on a page to replace it."
            )
        elif len(selection) == 1:
            hint = project.remark_on(selection[0])
        else:
            hint = tr("A change in the form is made to each of them.") if self.form else ""
        self.hint.say(hint)

    def _list_controls(self, project: EditableProject) -> None:
        editor, names = self.editor, {address: name for name, address in project.variable_names.items()}
        rows = []
        for control in editor.controls:
            name = next((names.get(variable.address, "") for variable in control.variables()), "")
            words = " · ".join(filter(None, [_capital(control.words()), name]))
            rows.append(("touch" if control.is_touch else "display", words))
        if rows != self._control_rows:
            self._control_rows = rows
            self.chooser.clear()
            for icon, words in rows:
                self.chooser.addItem(symbol(icon), words)
        count = len(editor.chosen)
        self.chooser.setPlaceholderText(
            tr("{count} selected", count=count)
            if count
            else tr("{count} {count:control|controls}", count=len(editor.controls))
        )
        self.chooser.setCurrentIndex(min(editor.chosen) if count == 1 else -1)

    def _show_form(self, kind: type[PageControl] | None) -> None:
        if kind and kind not in self._forms:
            self._forms[kind] = form = RecordForm(kind, self.services.family.palette, _FIRST_FIELDS)
            form.edited.connect(self.editor.set_field)
            form.refused.connect(lambda problem: self.problem.say(problem, error=True))
            self._held.addWidget(form)
        self.form = self._forms[kind] if kind else None
        for form in self._forms.values():
            form.setVisible(form is self.form)
