"""The switch and controls for stochastic runs, which are drawn behind the epidemic's curves."""

import math
import secrets
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from seirgui.analysis.study import Study
from seirgui.charts.common.chart import Layer, Remedy
from seirgui.charts.epidemic.outbreaks import infection_layers, notice_of, odds_text
from seirgui.errors import InputError
from seirgui.job import Job
from seirgui.scenario.quantity import rounded
from seirgui.scenario.scenario import Scenario
from seirgui.scenario.stochastic import MAX_SEED, StochasticSettings
from seirgui.solver.ensembles.ensemble import Ensemble
from seirgui.solver.ensembles.exercise import as_exercise
from seirgui.solver.ensembles.limits import Unsuitable
from seirgui.ui.panels.slider_gesture import SliderGesture
from seirgui.ui.state.session import Session
from seirgui.ui.state.staleness import Staleness
from seirgui.ui.state.worker import Request
from seirgui.ui.widgets.basics import (
    bordered,
    framed,
    label,
    menu_button,
    row,
    sentence,
    tool_button,
    tooltip_text,
)
from seirgui.ui.widgets.flow import FlowLayout
from seirgui.ui.widgets.slider import Slider
from seirgui.verdict.lead import Lead, stochastic_lead
from seirgui.verdict.odds import odds

_SLIDER_TICKS = 60
_MAX_DISPERSION = 20.0  # k at the slider's left end, where there is little superspreading
_MIN_DISPERSION = 0.05
_REPORTED_SHARES = {
    1.0: "&All infections are reported",
    0.5: "&Half are reported",
    0.2: "A &fifth are reported",
    0.1: "A &tenth are reported",
}
_POINTER_REST_MS = 120  # runs are drawn only when a drag pauses: painting them would slow it
_RUNS_IN_A_DRAG = 16  # more would take the processor from the drag
_HEADING = "Stochastic (random) runs"


class DrawnRuns(NamedTuple):
    """Stochastic runs, made ready on the worker so that the window only has to paint them."""

    runs: Ensemble
    layers: dict[str, list[Layer]]  # by column
    summary: str
    lead: Lead


class StochasticBar(QWidget):
    """Computes the stochastic runs, and holds their controls. It is hidden until `switch` is on."""

    changed = Signal()  # `drawn` or `summary` has changed

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._worker = session.new_worker()
        self._remedy: Remedy | None = None
        self.drawn: DrawnRuns | None = None
        self.summary = ""
        self.lead: Lead | None = None  # the short form of `summary`, unless that is a refusal

        self.switch = tool_button(
            "Stochastic",
            "Add chance: show many random epidemics that this scenario could give",
            self._turn,
            toggles=True,
        )
        self.roll_button = bordered(tool_button("Roll again", "Draw other random runs", self._roll))
        self.superspreading = Slider(
            "Superspreading, 1/k", _SLIDER_TICKS, lambda tick: 1 / _dispersion_at(tick)
        )
        self.superspreading.setToolTip(
            tooltip_text("To the right, a few cases cause most infections. R₀ stays.")
        )
        self.superspreading.setFixedWidth(84)
        SliderGesture(self.superspreading, session)
        self.superspreading.valueChanged.connect(self._set_dispersion)
        self._dispersion = label("", "muted")
        self._dispersion.setMinimumWidth(self.fontMetrics().horizontalAdvance("k = 0.055"))
        shares = QMenu(self)
        for share, text in _REPORTED_SHARES.items():
            shares.addAction(text, partial(self._use_run_as_data, share))
        self.use_button = bordered(
            menu_button("Use a run as data", "Make a fitting exercise of one run", shares, "down")
        )
        self.remedy_button = QPushButton()
        self.remedy_button.clicked.connect(self._apply_remedy)
        self.remedy_button.hide()
        slider = framed(row(label("Superspreading"), self.superspreading, self._dispersion))
        flow = FlowLayout()
        for widget in (self.remedy_button, self.roll_button, slider, self.use_button):
            flow.addWidget(widget)
        self.setLayout(flow)
        self.hide()

        self._pointer_rest = session.new_delay(_POINTER_REST_MS)
        self._pointer_rest.timeout.connect(self._request_runs)
        self._staleness = Staleness(session, self)
        self._staleness.changed.connect(self._clear_if_stale)
        session.replaced.connect(self._stop)
        session.limits_changed.connect(self._disable_held_slider)
        session.changed_throttled.connect(self._refresh)

    def _refresh(self) -> None:
        document = self._session.document
        settings = document.scenario.one(StochasticSettings)
        self.switch.setVisible(document.has_stochastic_model)
        self.switch.setChecked(settings is not None)
        self.setVisible(settings is not None)
        if settings is None:
            self._stop()
            return
        self._show_dispersion(settings.dispersion)
        self._disable_held_slider()
        if document.is_dragging and not self.superspreading.isSliderDown():
            self._worker.cancel(self)
            if self.drawn:
                self._show(None, f"{_HEADING}: they come back when the pointer rests.", Lead())
            self._pointer_rest.start()
        else:
            self._pointer_rest.stop()
            self._request_runs()

    def _disable_held_slider(self) -> None:
        key = f"{StochasticSettings.key}.dispersion"
        self.superspreading.setEnabled(self._session.document.may_change(key))

    def _stop(self) -> None:
        self._pointer_rest.stop()
        self._worker.cancel(self)
        self._show(None, "")

    def _clear_if_stale(self, is_stale: bool) -> None:
        if is_stale and self.summary and not self._pointer_rest.isActive():
            self._show(None, f"{_HEADING}: computing…", Lead())

    def _request_runs(self) -> None:
        study = self._session.document.study
        if not study.scenario.one(StochasticSettings):
            return
        limit = _RUNS_IN_A_DRAG if self._session.document.is_dragging else None

        def draw(job: Job) -> DrawnRuns:
            for runs in study.runs(job, limit):
                facts = list(odds(runs))
                summary = odds_text(runs, facts)
                drawn = DrawnRuns(runs, infection_layers(runs), summary, stochastic_lead(facts))
                if len(runs["run"]) < runs.planned:
                    job.preview(drawn)
            return drawn

        arrived = partial(self._arrived, study)
        failed = partial(self._failed, study)
        self._worker.submit(self, Request(draw, arrived, failed, preview=arrived))

    def _arrived(self, study: Study, drawn: DrawnRuns) -> None:
        self._staleness.result_arrived(study)
        if not self._staleness.is_stale:
            summary = f"{_HEADING}: {drawn.summary}." if drawn.summary else ""
            self._show(drawn, summary, drawn.lead)

    def _failed(self, study: Study, error: InputError) -> None:
        self._staleness.result_arrived(study)
        if isinstance(error, Unsuitable):
            notice = notice_of(error)
            self._show(None, f"No stochastic runs. {notice.text}", remedy=notice.remedy)
        else:
            self._show(None, f"No stochastic runs. {sentence(error.reason)}")

    def _show(
        self,
        drawn: DrawnRuns | None,
        summary: str,
        lead: Lead | None = None,
        remedy: Remedy | None = None,
    ) -> None:
        self._remedy = remedy
        if remedy:
            self.remedy_button.setText(self._session.scenario.view.worded(remedy.label))
        self.remedy_button.setVisible(remedy is not None)
        self.use_button.setVisible(not remedy and not self._session.theme.presenting)
        if drawn is not self.drawn or summary != self.summary:
            self.drawn = drawn
            self.summary = summary
            self.lead = lead
            self.changed.emit()

    def _show_dispersion(self, dispersion: float) -> None:
        self._dispersion.setText("none" if math.isinf(dispersion) else f"k = {rounded(dispersion)}")
        if not self.superspreading.isSliderDown():
            with QSignalBlocker(self.superspreading):
                self.superspreading.setValue(_tick_of(dispersion))

    def _turn(self, on: bool) -> None:
        self._session.pause_workers_for_repaint()
        edit = self._session.document.edit
        if on:
            edit("turn stochastic runs on", lambda now: now.with_table(StochasticSettings()))
        else:
            edit("turn stochastic runs off", lambda now: now.without_table(StochasticSettings.key))

    def _set(self, label: str, name: str, value: float, repeats: bool = False) -> None:
        changes = {f"{StochasticSettings.key}.{name}": value}
        self._session.document.edit(label, lambda now: now.with_values(changes), repeats)

    def _roll(self) -> None:
        self._set("roll again", "seed", secrets.randbelow(MAX_SEED + 1))

    def _set_dispersion(self, tick: int) -> None:
        self._set("change the superspreading", "dispersion", _dispersion_at(tick), repeats=True)

    def _apply_remedy(self) -> None:
        if self._remedy and self._remedy.edit:
            self._session.document.edit(
                "make stochastic runs possible", self._remedy.edit, hold=False
            )

    def _use_run_as_data(self, share: float) -> None:
        """Turn one run into observed data, with this share reported, for a student to fit."""
        document = self._session.document
        study = document.study

        def make_exercise(job: Job) -> Scenario:
            *_, runs = study.runs(job)
            return as_exercise(runs, share, job)

        def apply(exercise: Scenario) -> None:
            if document.study is study:
                document.edit("use a run as data", lambda _: exercise)

        def refuse(error: InputError) -> None:
            self._session.status_message.emit(sentence(error.reason))

        self._worker.submit(self.use_button, Request(make_exercise, apply, refuse))


def _dispersion_at(tick: int) -> float:
    """Return the dispersion k for a position of the slider. At 0 there is no superspreading."""
    if tick == 0:
        return math.inf
    dispersion = _MAX_DISPERSION * (_MIN_DISPERSION / _MAX_DISPERSION) ** (tick / _SLIDER_TICKS)
    return float(f"{dispersion:.2g}")


def _tick_of(dispersion: float) -> int:
    if math.isinf(dispersion):
        return 0
    share = math.log(dispersion / _MAX_DISPERSION) / math.log(_MIN_DISPERSION / _MAX_DISPERSION)
    return max(round(_SLIDER_TICKS * share), 1)
