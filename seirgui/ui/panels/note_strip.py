"""The scenario's note, above the plots: what to try, or what to notice in an example."""

from PySide6.QtWidgets import QFrame

from seirgui.ui.panels.dimming import set_dimmed
from seirgui.ui.state.notes import is_starting_hint
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import label, row, tool_button

ABOUT_THE_ORIGINAL = "Before your changes: "
_TRIED_KEY = "hints_tried/{model}"
_MAX_LETTERS = 500
_OUTDATED_OPACITY = 0.6  # it may hold instructions, so it must stay readable


class NoteStrip(QFrame):
    """Shows the note until it is dismissed. Once the inputs change, it says so and fades.

    The hint of a new document goes for good instead, as soon as the user has made an edit.
    """

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.setObjectName("note")
        self._session = session
        self._dismissed: set[str] = set()
        self.text = label(wrap=True)
        layout = row(self.text, tool_button("", "Hide this note", self._dismiss, icon="close"))
        layout.setContentsMargins(9, 1, 2, 1)
        layout.setStretch(0, 1)
        self.setLayout(layout)
        session.changed_throttled.connect(self._refresh)
        session.theme.changed.connect(self._refresh)
        self._refresh()

    def _dismiss(self) -> None:
        self._dismissed.add(self._session.scenario.notes)
        self.hide()

    def _refresh(self) -> None:
        document = self._session.document
        note = document.scenario.notes
        text = " ".join(note.split())
        if len(text) > _MAX_LETTERS:
            text = text[:_MAX_LETTERS] + "…"
        is_hint = is_starting_hint(note, document.scenario.model.name)
        is_done_with = note in self._dismissed or (is_hint and self._hint_was_tried())
        self.setHidden(not text or is_done_with or self._session.theme.presenting)
        is_outdated = not is_hint and document.note_is_outdated
        set_dimmed(self.text, is_outdated, _OUTDATED_OPACITY)
        self._set_text(ABOUT_THE_ORIGINAL + text if is_outdated else text)

    def _hint_was_tried(self) -> bool:
        """Tell whether this model was ever edited. A drag counts at its end, so no plot moves."""
        document = self._session.document
        settings = self._session.settings
        key = _TRIED_KEY.format(model=document.scenario.model.name)
        if not settings.contains(key) and not document.is_dragging and document.note_is_outdated:
            settings.setValue(key, True)
        return settings.contains(key)

    def _set_text(self, text: str) -> None:
        """Show the text, unless another number of lines would move the plots during a drag."""
        before = self.text.text()
        if text == before:
            return
        height = self.text.heightForWidth(self.text.width())
        self.text.setText(text)
        is_resized = self.text.heightForWidth(self.text.width()) != height
        if is_resized and self._session.document.is_dragging:
            self.text.setText(before)
