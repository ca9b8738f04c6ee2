"""The menu that adds an intervention."""

from functools import partial

from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from seirgui.scenario.interventions import INTERVENTIONS, Intervention
from seirgui.scenario.interventions.display import EpidemicWave, MenuEntry
from seirgui.scenario.interventions.effects import RoutineVaccination
from seirgui.solver.lifetime import lacks_births
from seirgui.ui.panels.timeline.timeline import Timeline
from seirgui.ui.panels.timeline.wave import highest_wave
from seirgui.ui.state.session import Session
from seirgui.ui.state.worker import Request


class AddMenu(QMenu):
    """Offers the entries of every kind of intervention that the current model supports."""

    def __init__(self, session: Session, timeline: Timeline, parent: QWidget) -> None:
        super().__init__("&Interventions", parent)
        self._session = session
        self._selection = timeline.chosen
        self._kind_of_action: dict[QAction, type[Intervention]] = {}
        for kind in INTERVENTIONS:
            for entry in kind.menu_entries():
                action = self.addAction(entry.text, partial(self._find_wave, kind, entry))
                self._kind_of_action[action] = kind
            if kind is timeline.contacts_tool.kind:
                text = "Import contacts from a &table…"
                self._kind_of_action[self.addAction(text, timeline.import_wanted.emit)] = kind
        session.replaced.connect(self._follow_model)
        self._follow_model()

    def _follow_model(self) -> None:
        self._session.live.cancel(self)
        self.menuAction().setEnabled(bool(self._session.scenario.model.interventions))
        for action, kind in self._kind_of_action.items():
            action.setVisible(self._session.scenario.model.supports(kind))

    def _find_wave(self, kind: type[Intervention], entry: MenuEntry) -> None:
        """Find the highest wave on a worker, and then add the intervention."""
        find = partial(highest_wave, self._session.document.study.system)
        self._session.live.submit(self, Request(find, partial(self._add, kind, entry)))

    def _add(self, kind: type[Intervention], entry: MenuEntry, wave: EpidemicWave) -> None:
        session = self._session
        added = entry.create(session.scenario.all(kind), wave)
        assert isinstance(added, kind)
        session.document.edit(f"add the {added.noun}", lambda scenario: scenario.with_table(added))
        if added.key in self._selection.interventions:  # there is only one of its kind
            self._selection.choose(added.key)
        vaccinates_newborns = any(
            isinstance(effect, RoutineVaccination) and effect.newborn for effect in added.effects()
        )
        if vaccinates_newborns and lacks_births(session.scenario):
            session.status_message.emit(
                "Nobody is born in this scenario. Add births, among the numbers."
            )
