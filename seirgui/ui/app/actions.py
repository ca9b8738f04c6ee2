"""Every command of the window, each declared once: its title, keys, handler and when it applies.

To add a command, add an `ActionSpec` here, and put its id in a menu in `menus.py`.
"""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QApplication

from seirgui.scenario.models import MODELS
from seirgui.scenario.stochastic import StochasticSettings
from seirgui.ui.app.document_window import DocumentWindow
from seirgui.ui.panels.charts.chart_panel import ExportKind
from seirgui.ui.panels.epidemic.comparison import pin_classical, pin_run
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.theme import MODES

_Key = QKeySequence.StandardKey
_SCENARIO_FILES = "Scenarios (*.seir *.png *.lesson *.html *.htm);;All files (*)"
_LESSON_FILES = "Lessons and reports (*.lesson *.html *.htm);;All files (*)"


@dataclass(frozen=True)
class ActionSpec:
    """One command. `enabled` and `checked` are asked again whenever the session changes."""

    id: str
    title: str
    handler: Callable[[], object]
    shortcut: _Key | str = ""
    enabled: Callable[[], bool] | None = None  # None: always
    checked: Callable[[], bool] | None = None  # None: it is not a toggle
    tooltip: str = ""
    button_text: str = ""  # for the tool bar, if the title is too long
    role: QAction.MenuRole | None = None  # macOS moves some entries to its application menu


def action_specs(window: DocumentWindow) -> list[ActionSpec]:
    """Declare the commands of one window. Undo and Redo are not here, because Qt makes them."""
    return [
        *_file_actions(window),
        *_editing_actions(window),
        *_model_actions(window),
        *(_chart_action(window, name) for name in window.bench.rail.entries),
        *_view_actions(window),
        ActionSpec("manual", "&Manual", window.show_manual, "F1"),
        ActionSpec("about", "&About seirgui", window.show_about, role=QAction.MenuRole.AboutRole),
    ]


def _file_actions(window: DocumentWindow) -> list[ActionSpec]:
    export = partial(window.export, "trajectories", ExportKind.FIGURE)

    def shows_results() -> bool:
        return not window.session.answers_hidden

    return [
        ActionSpec("new", "&New", window.files.new, _Key.New),
        ActionSpec("new_window", "New &Window", window.new_window_wanted.emit, "Ctrl+Shift+N"),
        ActionSpec("open", "&Open…", partial(window.ask_and_open, _SCENARIO_FILES), _Key.Open),
        ActionSpec("open_lesson", "&Open a Lesson…", partial(window.ask_and_open, _LESSON_FILES)),
        ActionSpec("new_lesson", "&New Lesson", window.authoring.new),
        ActionSpec("edit_lesson", "&Edit a Lesson…", window.authoring.ask_and_edit),
        ActionSpec("save", "&Save", window.save, _Key.Save),
        ActionSpec("save_as", "Save &As…", partial(window.save, ask=True), "Ctrl+Shift+S"),
        ActionSpec("export", "&Export…", export, "Ctrl+E", enabled=shows_results),
        ActionSpec(
            "export_all", "Export A&ll…", window.exporter.ask_and_save_all, enabled=shows_results
        ),
        ActionSpec("mark_class", "&Mark a Class…", window.lessons.mark_class),
        ActionSpec("close", "&Close Window", window.close, "Ctrl+W"),
        ActionSpec(
            "quit", "&Quit", QApplication.closeAllWindows, "Ctrl+Q", role=QAction.MenuRole.QuitRole
        ),
    ]


def _editing_actions(window: DocumentWindow) -> list[ActionSpec]:
    session = window.session

    def has_data() -> bool:
        return session.scenario.observed is not None

    def remove_data() -> None:
        session.document.edit("remove the data", lambda now: replace(now, observed=None))

    def paste_table() -> None:
        window.import_table(QApplication.clipboard().text())

    return [
        ActionSpec("paste_table", "&Paste a Table…", paste_table, _Key.Paste),
        ActionSpec("edit_notes", "&Title and Notes…", window.edit_notes),
        ActionSpec(
            "import_curve",
            "Import a &Curve…",
            window.ask_and_import,
            "Ctrl+I",
            enabled=lambda: bool(session.scenario.curves),
        ),
        ActionSpec(
            "import_data",
            "Import &Observed Data…",
            partial(window.ask_and_import, purpose=""),
            "Ctrl+Shift+I",
        ),
        ActionSpec(
            "fit",
            "&Fit to the Data…",
            window.fit,
            "Ctrl+F",
            enabled=lambda: has_data() and not session.answers_hidden,
            button_text="Fit to data",
        ),
        ActionSpec("remove_data", "&Remove the Data", remove_data, enabled=has_data),
    ]


def _model_actions(window: DocumentWindow) -> list[ActionSpec]:
    session = window.session
    return [
        *(_switch_model_action(session, name, number) for number, name in enumerate(MODELS, 1)),
        ActionSpec(
            "explain",
            "The Model, &Explained",
            window.explain,
            "F2",
            button_text="Equations",
            enabled=lambda: not session.answers_hidden,
        ),
        ActionSpec(
            "stochastic",
            "S&tochastic Runs",
            window.bench.trajectories.stochastic.switch.click,
            enabled=lambda: session.document.has_stochastic_model,
            checked=lambda: session.scenario.one(StochasticSettings) is not None,
        ),
        ActionSpec(
            "pin_run",
            "&Pin run",
            lambda: pin_run(session.document),
            "Ctrl+K",
            tooltip="Keep this run as a faint curve, to compare with",
        ),
        ActionSpec(
            "pin_classical",
            "Pin &classical SEIR",
            lambda: pin_classical(session.document),
            "Ctrl+Shift+K",
            tooltip="Pin the classical model, with constant infectiousness and the same R₀",
        ),
    ]


def _switch_model_action(session: Session, name: str, number: int) -> ActionSpec:
    model = MODELS[name]
    return ActionSpec(
        f"model.{name}",
        model.label,
        partial(session.switch_to, name),
        f"Ctrl+{number}",
        checked=lambda: session.scenario.model.name == name,
        tooltip=f"The model of {model.paper}. Each model keeps its own edits.",
    )


def _chart_action(window: DocumentWindow, name: str) -> ActionSpec:
    """Declare the menu entry that does what one button of the rail does."""
    bench = window.bench
    entry = bench.rail.entries[name]
    return ActionSpec(
        f"chart.{name}",
        f"{entry.title}: {entry.question}" if entry.question else entry.title,
        lambda: bench.set_open(name, not bench.is_open(name)),
        enabled=lambda: bench.offers(name) and not window.session.answers_hidden,
        checked=lambda: bench.is_open(name),
    )


def _view_actions(window: DocumentWindow) -> list[ActionSpec]:
    session = window.session
    layout = session.layout
    return [
        ActionSpec(
            "present",
            "&Presentation Mode",
            window.toggle_presenting,
            "F5",
            checked=lambda: session.theme.presenting,
        ),
        ActionSpec("full_screen", "&Full Screen", window.toggle_full_screen, "F11"),
        ActionSpec(
            "show_numbers",
            "&Numbers",
            lambda: layout.show_numbers(not layout.shows_numbers),
            "F9",
            checked=lambda: layout.shows_numbers,
        ),
        *(_theme_action(session, mode) for mode in MODES),
        ActionSpec("save_view", "&Keep This View with the Scenario", window.bench.save_view),
        ActionSpec(
            "forget_view",
            "F&orget the Kept View",
            window.bench.forget_view,
            enabled=lambda: session.scenario.view != session.scenario.view.words_only(),
        ),
        ActionSpec("reset_layout", "&Reset Layout", layout.reset),
    ]


def _theme_action(session: Session, mode: str) -> ActionSpec:
    def choose() -> None:
        session.settings.setValue("theme", mode)
        session.theme.choose(mode)

    return ActionSpec(
        f"theme.{mode}", MODES[mode], choose, checked=lambda: session.theme.mode == mode
    )
