"""The commands that begin, try, save and close a lesson that is being written."""

import contextlib
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QEventLoop, QObject, Qt, Signal
from PySide6.QtWidgets import QMessageBox, QProgressDialog

from seirgui.errors import InputError
from seirgui.files.disk import write_atomically
from seirgui.lessons import Work, bundled_lessons
from seirgui.lessons.authoring.draft import Draft
from seirgui.lessons.authoring.files import DRAFT_SUFFIX, draft_text, lesson_bytes, load_draft
from seirgui.lessons.authoring.review import Fault, Review, review
from seirgui.lessons.file_names import work_stem
from seirgui.ui.files.file_controller import FileController
from seirgui.ui.layout.workbench import Workbench
from seirgui.ui.lessons.authoring.author import Author
from seirgui.ui.lessons.authoring.recorder import Recorder, step_on_screen
from seirgui.ui.state.session import Session
from seirgui.ui.state.tutor import Tutor
from seirgui.ui.state.worker import Request
from seirgui.ui.widgets.basics import error_sentence, warn

_Button = QMessageBox.StandardButton
_LESSON_SUFFIX = ".lesson"
_FILES = f"Lessons and drafts (*{_LESSON_SUFFIX} *{DRAFT_SUFFIX});;All files (*)"
_MAX_LISTED_FAULTS = 8


class AuthoringCommands(QObject):
    """Asks the author whatever must be asked before a draft is opened, saved or closed.

    While a lesson is played in the window, whether the draft or another, the draft waits.
    """

    changed = Signal()  # `is_writing` or `is_waiting`

    def __init__(
        self, session: Session, tutor: Tutor, files: FileController, bench: Workbench
    ) -> None:
        super().__init__(bench)
        recorder = Recorder(session, tutor)
        bench.panel_made.connect(recorder.watch)
        self.author = Author(session, tutor, recorder)
        self._session = session
        self._tutor = tutor
        self._files = files
        self._window = bench.window()
        self._is_playing = False
        self._trial_file: Path | None = None  # where the tutor keeps the answers of a trial
        # Going from one lesson to another ends the first, so this waits to see what follows.
        self._resume_soon = session.new_delay(0)
        self._resume_soon.timeout.connect(self._resume)
        tutor.changed.connect(self._follow_tutor)
        self.author.changed.connect(self.changed)

    @property
    def is_writing(self) -> bool:
        return self.author.is_open and not self._is_playing

    @property
    def is_waiting(self) -> bool:
        return self.author.is_open and self._is_playing

    def new(self) -> None:
        """Begin a lesson whose first step starts from the scenario on screen."""
        document = self._session.document
        # Edits that have no file go on in the draft, which will ask to be saved in their place.
        is_taken_over = document.modified and document.path is None
        draft = Draft((step_on_screen(self._session),))
        if self._make_room(keep_front=is_taken_over):
            self.author.begin(draft, None, is_saved=not is_taken_over)
            self.author.go_to(None)

    def ask_and_edit(self) -> None:
        if path := self._files.choose_file("Edit a lesson", _FILES):
            self.edit(path)

    def edit(self, path: Path) -> None:
        """Open a lesson or a draft. A bundled lesson, or a student's file, opens as a copy."""
        if self.author.is_open and not self.may_close():  # saving may change this very file
            return
        try:
            draft, has_work = load_draft(path)
        except InputError as error:
            warn(self._window, f"{path.name} cannot be opened.\n\n{error_sentence(error)}")
            return
        is_copy = has_work or path.resolve() in [each.resolve() for each in bundled_lessons()]
        if self._make_room(has_asked=True):
            self.author.begin(draft, None if is_copy else path.absolute(), is_saved=True)
            self.author.go_to(None)

    def try_as_student(self) -> None:
        """Play the draft from the step that is being edited. The answers are not kept."""
        self.author.record_now()
        result = self._review(self.author.draft.with_placeholders())
        if result is None:
            return
        if result.lesson is None:
            self._report(result.faults, "The lesson cannot be played yet.", "")
            return
        index = 0 if self.author.shows_lesson_page else self.author.index
        self._tutor.start(replace(Work.fresh(result.lesson), index=index))
        self._trial_file = self._tutor.autosaver.path

    def back_to_writing(self) -> None:
        if self._files.may_discard([]):
            self._tutor.end()

    def save(self, ask: bool = False) -> bool:
        """Rehearse the lesson and save it, or else offer a draft file. Tell if either was saved."""
        self.author.record_now()
        result = self._review(self.author.draft)
        if result is None:
            return False
        self.author.set_draft(result.draft)
        if result.lesson is None:
            heading = "The lesson is not ready for students. A draft file keeps it as it is."
            if not self._report(result.faults, heading, "Save as &Draft"):
                return False
            return self._write(draft_text(result.draft).encode(), DRAFT_SUFFIX, ask, "")
        heading = "The rehearsal found that students could not do the lesson as it is."
        if result.faults and not self._report(result.faults, heading, "Save &Anyway"):
            return False
        remark = "" if result.faults else ". Every step passed its rehearsal"
        return self._write(lesson_bytes(result.draft), _LESSON_SUFFIX, ask, remark)

    def close(self) -> None:
        if self.may_close():
            self.author.end()

    def may_close(self) -> bool:
        """Offer to save the draft. Return True if the author has saved it or let it go."""
        self.author.record_now()
        draft = self.author.unsaved_draft
        if draft is None:
            return True
        answer = self._files.ask(
            f"Save the lesson “{draft.title[:80]}”, which you are writing?",
            _Button.Save | _Button.Discard | _Button.Cancel,
            {_Button.Discard: "&Don't Save"},
        )
        return self.save() if answer == _Button.Save else answer == _Button.Discard

    def _make_room(self, keep_front: bool = False, has_asked: bool = False) -> bool:
        """Free the window for a draft, whose steps may use the document of any model."""
        session = self._session
        if not (has_asked or self.may_close()):
            return False
        documents = list(session.documents.values())
        others = [each for each in documents if not (keep_front and each is session.document)]
        if not self._files.may_discard(others):
            return False
        self.author.end()
        self._tutor.end()
        self._resume()
        for document in documents:
            document.mark_saved(None)
        return True

    def _follow_tutor(self) -> None:
        work = self._tutor.work
        if work is None:
            self._forget_trial()
            if self._is_playing:
                self._resume_soon.start()
            return
        if not self._is_playing:
            self._is_playing = True
            self.author.pause()
            self.changed.emit()
        if self._trial_file and work.unsaved:  # nobody wants to be asked about these answers
            self._tutor.mark_saved(work)

    def _forget_trial(self) -> None:
        """Delete a trial's answers, so that they are not offered under Lessons › Resume."""
        if self._trial_file:
            with contextlib.suppress(OSError):
                self._trial_file.unlink(missing_ok=True)
            self._trial_file = None

    def _resume(self) -> None:
        if self._is_playing and self._tutor.work is None:
            self._is_playing = False
            if self.author.is_open:
                self.author.resume()

    def _review(self, draft: Draft) -> Review | None:
        """Rehearse the draft, and wait for the result. Return None if that is cancelled."""
        results: list[Review] = []
        waiting = QEventLoop()
        box = QProgressDialog("Rehearsing the lesson…", "Cancel", 0, 0, self._window)
        box.setWindowTitle("seirgui")
        box.setWindowModality(Qt.WindowModality.WindowModal)
        box.canceled.connect(waiting.quit)

        def done(result: Review) -> None:
            results.append(result)
            waiting.quit()

        def failed(error: InputError) -> None:
            done(Review(draft, [Fault(error.reason)], None))  # it can still be saved as a draft

        self._session.tasks.submit(box, Request(lambda job: review(draft, job), done, failed))
        box.show()
        waiting.exec()
        self._session.tasks.cancel(box)
        box.hide()
        box.deleteLater()
        return results[0] if results else None

    def _report(self, faults: list[Fault], heading: str, go_on: str) -> bool:
        """List the faults. Return True if the author chooses `go_on` over mending the first."""
        lines = [str(fault) for fault in faults[:_MAX_LISTED_FAULTS]]
        if len(faults) > _MAX_LISTED_FAULTS:
            lines.append(f"And {len(faults) - _MAX_LISTED_FAULTS} more.")
        buttons = _Button.Ok | _Button.Cancel
        labels = {_Button.Ok: "&Mend It"}
        if go_on:
            buttons |= _Button.Ignore
            labels[_Button.Ignore] = go_on
        answer = self._files.ask("\n".join([heading, "", *lines]), buttons, labels)
        if answer == _Button.Ok:
            self._tutor.end()
            self._resume()
            self.author.go_to_fault(faults[0])
        return answer == _Button.Ignore

    def _write(self, data: bytes, suffix: str, ask: bool, remark: str) -> bool:
        path = self.author.path
        if ask or path is None or path.suffix.lower() != suffix:
            name = path.stem if path else work_stem(self.author.draft.title, "")
            what = "draft" if suffix == DRAFT_SUFFIX else "lesson"
            path = self._files.choose_target(f"Save the {what}", name, (suffix,))
        if path is None:
            return False
        try:
            write_atomically(path, data)
        except InputError as error:
            warn(self._window, error_sentence(error))
            return False
        self.author.mark_saved(path)
        self._files.add_recent(path)
        self._session.status_message.emit(f"Saved {path.name}{remark}")
        return True
