"""The menu bar and the tool bar, which arrange the commands that `actions.py` declares."""

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QObject, QSize, Qt
from PySide6.QtGui import QAction, QActionGroup, QKeySequence
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton

from seirgui.files.bundled import examples
from seirgui.files.scenario_file import load
from seirgui.lessons import bundled_lessons, load_lesson
from seirgui.ui.app.actions import ActionSpec, action_specs
from seirgui.ui.app.document_window import DocumentWindow
from seirgui.ui.widgets.basics import menu_button, menu_text, tool_button
from seirgui.ui.widgets.icons import icon_side

_SEPARATOR = "-"


class Menus(QObject):
    """Makes a QAction for each declared command, and keeps it enabled and checked as declared."""

    def __init__(self, window: DocumentWindow) -> None:
        super().__init__(window)
        self._window = window
        self._specs = action_specs(window)
        self.actions = {spec.id: self._make_action(spec) for spec in self._specs}
        self._add_undo_and_redo()
        self._models = self._exclusive_group("model.")
        self._build_menu_bar()
        self.tool_bar = self._build_tool_bar()
        session = window.session
        for signal in (session.changed_throttled, session.theme.changed, session.layout.changed):
            signal.connect(self._update)
        session.answers_hidden_changed.connect(self._update)
        session.theme.changed.connect(self._size_icons)
        self._size_icons()
        self._update()

    def _make_action(self, spec: ActionSpec) -> QAction:
        action = QAction(spec.title, self._window)
        action.triggered.connect(lambda _=False: spec.handler())
        if isinstance(spec.shortcut, str):
            action.setShortcut(spec.shortcut)
        else:
            action.setShortcuts(spec.shortcut)
        action.setCheckable(spec.checked is not None)
        action.setToolTip(spec.tooltip)
        action.setIconText(spec.button_text)
        if spec.role:
            action.setMenuRole(spec.role)
        return action

    def _add_undo_and_redo(self) -> None:
        history = self._window.session.undo_group
        undo = history.createUndoAction(self._window, "&Undo")
        undo.setShortcuts(QKeySequence.StandardKey.Undo)
        redo = history.createRedoAction(self._window, "&Redo")
        keys = QKeySequence.keyBindings(QKeySequence.StandardKey.Redo)
        keys += [QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")]
        # A shortcut that is listed twice is ambiguous to Qt, and then does nothing.
        redo.setShortcuts(list({key.toString(): key for key in keys}.values()))
        self.actions |= {"undo": undo, "redo": redo}

    def _exclusive_group(self, prefix: str) -> list[str]:
        """Let only one action whose id has this prefix be checked, and return their ids."""
        ids = [name for name in self.actions if name.startswith(prefix)]
        group = QActionGroup(self)
        for name in ids:
            group.addAction(self.actions[name])
        return ids

    def _update(self) -> None:
        for spec in self._specs:
            if spec.enabled:
                self.actions[spec.id].setEnabled(spec.enabled())
            if spec.checked:
                self.actions[spec.id].setChecked(spec.checked())
        self._fit_button.setVisible(self.actions["fit"].isEnabled())

    def _size_icons(self) -> None:
        """Make the tool bar show its icons as large as they are drawn. Stretched, they blur."""
        side = icon_side(self.tool_bar)
        self.tool_bar.setIconSize(QSize(side, side))

    def _fill(self, menu: QMenu, ids: Iterable[str]) -> QMenu:
        for name in ids:
            if name == _SEPARATOR:
                menu.addSeparator()
            else:
                menu.addAction(self.actions[name])
        return menu

    def _build_menu_bar(self) -> None:
        add_menu = self._window.menuBar().addMenu
        file = self._fill(add_menu("&File"), ["new", "new_window", "open"])
        self.recent = _fill_when_shown(file.addMenu("Open &Recent"), self._list_recent)
        self._fill(
            file, ["-", "save", "save_as", "-", "export", "export_all", "-", "close", "quit"]
        )
        self._fill(add_menu("&Edit"), ["undo", "redo", "-", "paste_table", "edit_notes"])
        model = self._fill(add_menu("&Model"), [*self._models, "-", "explain", "stochastic"])
        self._fill(model, ["-", "pin_run", "pin_classical"])
        add_menu(self._window.bench.trajectories.add_menu)
        charts = [name for name in self.actions if name.startswith("chart.")]
        # The table of runs also comes and goes with the room that there is.
        self._fill(add_menu("&Charts"), charts).aboutToShow.connect(self._update)
        self._fill(add_menu("&Data"), ["import_curve", "import_data", "-", "fit", "remove_data"])
        self.examples = _fill_when_shown(add_menu("E&xamples"), self._list_examples, once=True)
        self.lessons = _fill_when_shown(add_menu("&Lessons"), self._list_lessons, once=True)
        view = self._fill(add_menu("&View"), ["present", "full_screen", "show_numbers"])
        self._fill(view.addMenu("&Theme"), self._exclusive_group("theme."))
        self._fill(view, ["-", "save_view", "forget_view", "reset_layout"])
        self._fill(add_menu("&Help"), ["manual", "about"])

    def _build_tool_bar(self) -> QToolBar:
        bar = QToolBar("Tools", movable=False)
        bar.setContextMenuPolicy(Qt.ContextMenuPolicy.PreventContextMenu)
        bar.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextOnly)
        self._window.addToolBar(bar)
        for name in self._models:
            bar.addAction(self.actions[name])
            bar.widgetForAction(self.actions[name]).setObjectName("model")
        bar.addAction(self.actions["explain"])
        bar.addSeparator()
        for menu, text in ((self.examples, "Examples"), (self.lessons, "Lessons")):
            bar.addWidget(menu_button(text, text, menu, "down"))
        bar.addSeparator()
        for name in ("undo", "redo"):
            action = self.actions[name]
            button = tool_button("", name.capitalize(), action.trigger, icon=name)
            button.setEnabled(action.isEnabled())
            action.enabledChanged.connect(button.setEnabled)
            bar.addWidget(button)
        bar.addSeparator()
        bar.addActions([self.actions["pin_run"], self.actions["pin_classical"]])
        # A button of its own, so that it can be hidden while the menu's entry stays.
        fit = self.actions["fit"]
        self._fit_button = bar.addWidget(tool_button(fit.iconText(), fit.iconText(), fit.trigger))
        for button in bar.findChildren(QToolButton):
            button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        return bar

    def _list_recent(self, menu: QMenu) -> None:
        paths = self._window.files.recent
        for path in paths:
            _add_entry(menu, menu_text(path.name), partial(self._window.open, path))
        if not paths:
            menu.addAction("Nothing yet").setEnabled(False)

    def _list_examples(self, menu: QMenu) -> None:
        for group, paths in examples().items():
            menu.addSeparator()  # not addSection: some styles strike its title through
            menu.addAction(group).setEnabled(False)
            for path in paths:
                open_copy = partial(self._window.files.open, path, as_copy=True)
                _add_entry(menu, menu_text(load(path).title), open_copy)

    def _list_lessons(self, menu: QMenu) -> None:
        for number, lesson in enumerate(map(load_lesson, bundled_lessons()), 1):
            digits = str(number)
            text = f"{digits[:-1]}&{digits[-1]}  {menu_text(lesson.title)}"
            _add_entry(menu, text, partial(self._window.lessons.begin, lesson))
        menu.addSeparator()
        self.resume = _fill_when_shown(menu.addMenu("&Resume"), self._list_resumable)
        menu.addAction(self.actions["open_lesson"])
        menu.addAction(self.actions["mark_class"])
        self._fill(menu, ["-", "new_lesson"])
        self.copies = _fill_when_shown(menu.addMenu("New from a &Copy"), self._list_copies, True)
        menu.addAction(self.actions["edit_lesson"])

    def _list_copies(self, menu: QMenu) -> None:
        for path in bundled_lessons():
            edit = partial(self._window.authoring.edit, path)
            _add_entry(menu, menu_text(load_lesson(path).title), edit)

    def _list_resumable(self, menu: QMenu) -> None:
        entries = self._window.lessons.resumable()
        for title, outline, resume in entries:
            _add_entry(menu, f"{menu_text(title)}  ({menu_text(outline)})", resume)
        if not entries:
            menu.addAction("Nothing yet").setEnabled(False)


def _add_entry(menu: QMenu, text: str, handler: Callable[[], object]) -> None:
    menu.addAction(text).triggered.connect(lambda _=False: handler())


def _fill_when_shown(menu: QMenu, fill: Callable[[QMenu], None], once: bool = False) -> QMenu:
    """Fill the menu only as it opens, so that the start need not read its files. Return it."""

    def refill() -> None:
        old_entries = menu.actions()
        fill(menu)
        for entry in old_entries:
            menu.removeAction(entry)
            entry.deleteLater()

    menu.addAction("…")  # macOS hides an empty menu
    kind = Qt.ConnectionType.SingleShotConnection if once else Qt.ConnectionType.AutoConnection
    menu.aboutToShow.connect(refill, kind)
    return menu
