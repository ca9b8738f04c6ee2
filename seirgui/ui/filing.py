"""New, Open, Save, and the question that comes before anything is lost."""

from pathlib import Path

from PySide6.QtWidgets import QFileDialog, QMessageBox, QWidget

from seirgui.files.bundled import starter
from seirgui.files.png import is_png
from seirgui.files.scenario_file import load, save
from seirgui.scenario.errors import InputError
from seirgui.scenario.scenario import Scenario
from seirgui.ui.document import Document
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import explained, message_box, warn

_RECENT = 8
_Button = QMessageBox.StandardButton


class Filing:
    def __init__(self, session: Session, window: QWidget) -> None:
        self._session, self._window = session, window

    @property
    def recent(self) -> list[Path]:
        names = self._session.settings.value("recent", [], list)
        return [Path(name) for name in names] if isinstance(names, list) else []

    def choose_file(self, title: str, patterns: str) -> Path | None:
        name, _ = QFileDialog.getOpenFileName(self._window, title, str(self._folder()), patterns)
        return self._remember_folder(name)

    def choose_folder(self, title: str) -> Path | None:
        return self._remember_folder(
            QFileDialog.getExistingDirectory(self._window, title, str(self._folder()))
        )

    def choose_target(self, title: str, name: str, suffixes: tuple[str, ...]) -> Path | None:
        """A name without one of the suffixes gets the first."""
        patterns = " ".join(f"*{suffix}" for suffix in suffixes)
        start = self._folder() / (name + suffixes[0])
        chosen, _ = QFileDialog.getSaveFileName(self._window, title, str(start), patterns)
        path = self._remember_folder(chosen)
        if path is None or path.suffix.lower() in suffixes:
            return path
        path = path.with_name(path.name + suffixes[0])
        if (
            path.exists()
            and self.ask(f"{path.name} exists. Replace it?", _Button.Yes | _Button.No)
            != _Button.Yes
        ):
            return None
        return path

    def new(self) -> None:
        self.begin(starter(self._session.scenario.model.name))

    def begin(self, scenario: Scenario, path: Path | None = None) -> bool:
        """Put the scenario in its model's document, if the user lets go of what is there."""
        if not self.may_discard(self._session.documents[scenario.model.name]):
            return False
        self._session.open(scenario, path)
        return True

    def open(self, path: Path, as_copy: bool = False) -> None:
        try:
            scenario = load(path)
        except InputError as error:
            warn(self._window, f"{path.name} cannot be opened.\n\n{explained(error)}")
            return
        # Saving must never write over the picture that a scenario came out of.
        keeps_path = not as_copy and not is_png(path)
        if self.begin(scenario, path.absolute() if keeps_path else None) and not as_copy:
            self._add_recent(path)

    def save(self, document: Document | None = None, ask: bool = False) -> bool:
        document = document or self._session.document
        document.end_gesture()
        path = document.path
        if ask or path is None:
            path = self.choose_target("Save the scenario", file_stem(document), (".seir",))
        if path is None:
            return False
        try:
            save(document.scenario, path)
        except InputError as error:
            warn(self._window, explained(error))
            return False
        document.mark_saved(path)
        self._add_recent(path)
        self._session.said.emit(f"Saved {path.name}")
        return True

    def may_discard(self, document: Document) -> bool:
        document.end_gesture()
        if not document.modified:
            return True
        self._session.switch_to(document.scenario.model.name)
        buttons = _Button.Save | _Button.Discard | _Button.Cancel
        answer = self.ask(f"Save your changes to “{document.name[:80]}”?", buttons)
        return answer == _Button.Discard or (answer == _Button.Save and self.save(document))

    def ask(self, question: str, buttons: QMessageBox.StandardButton) -> int:
        box = message_box(self._window, question, QMessageBox.Icon.Question)
        box.setStandardButtons(buttons)
        return box.exec()

    def _folder(self) -> Path:
        folder = Path(str(self._session.settings.value("folder", Path.home().as_posix())))
        return folder if folder.is_dir() else Path.home()

    def _remember_folder(self, name: str) -> Path | None:
        if name:
            self._session.settings.setValue("folder", str(Path(name).parent))
        return Path(name) if name else None

    def _add_recent(self, path: Path) -> None:
        paths = dict.fromkeys([path.absolute(), *self.recent])
        self._session.settings.setValue("recent", [str(each) for each in paths][:_RECENT])


def file_stem(document: Document) -> str:
    """A name that every system allows."""
    name = document.path.stem if document.path else document.scenario.title
    return "-".join("".join(c if c.isalnum() else " " for c in name).split())[:60] or "scenario"
