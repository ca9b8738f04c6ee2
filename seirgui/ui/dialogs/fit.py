"""Fitting the ticked numbers to the observed data."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QGridLayout,
    QProgressBar,
    QWidget,
)

from seirgui.charts import axes
from seirgui.charts.chart import Axis, Chart, Marks
from seirgui.scenario.errors import InputError
from seirgui.scenario.quantity import rounded
from seirgui.solver.batches.fit import METHODS, Fit, fit, fittable, usual_bounds
from seirgui.ui.plot.canvas import Canvas
from seirgui.ui.plot.sweep_control import variable_names
from seirgui.ui.session import Session
from seirgui.ui.widgets.basics import (
    STRETCH,
    Choice,
    column,
    explained,
    holding,
    label,
    row,
    scrolling,
)
from seirgui.ui.widgets.number_field import NumberField
from seirgui.ui.worker import Request


class FitDialog(QDialog):
    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Fit to the data")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        self._session, self._running = session, False
        self.fitted: Fit | None = None
        scenario, grid = session.scenario, QGridLayout()
        grid.setVerticalSpacing(2)
        grid.setHorizontalSpacing(10)
        grid.setColumnStretch(4, 1)
        for n, heading in enumerate(("Fit", "from", "to", "unit", "result (about 95% interval)")):
            grid.addWidget(label(heading, "muted"), 0, n)
        names = variable_names(scenario)
        keys = [key for key in fittable(scenario) if key in names]
        self.ticks = {key: QCheckBox(names[key]) for key in keys}
        self.bounds = {
            key: [NumberField(f"{end} bound of {names[key]}", 7, 2) for end in ("Lower", "Upper")]
            for key in keys
        }
        self.results = {key: label() for key in keys}
        for line, key in enumerate(keys, 1):
            self.ticks[key].setChecked(key == scenario.model.level_key)
            for field, bound in zip(self.bounds[key], usual_bounds(scenario, key), strict=True):
                field.show_value(bound)
                field.refused.connect(self._failed)
            unit = label(scenario.quantity(key).unit_in(scenario.time_unit), "muted")
            cells = self.ticks[key], *self.bounds[key], unit, self.results[key]
            for n, widget in enumerate(cells):
                grid.addWidget(widget, line, n)
        scroll = scrolling(holding(column(grid, STRETCH)))

        self.method = Choice("Method of fitting", METHODS)
        self.progress = QProgressBar(textVisible=False)
        self.progress.setAccessibleName("Progress of the fit")
        self.message = label(
            "Tick what is unknown. The fit tries several starts, and is one undo step.", wrap=True
        )
        self.residuals = Canvas(session.theme, "Residuals of the fit")
        self.residuals.setMinimumHeight(130)
        self.residuals.hide()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        self.start = buttons.addButton("&Fit", QDialogButtonBox.ButtonRole.ActionRole)
        self.start.setDefault(True)
        self.start.clicked.connect(self._start_or_cancel)
        buttons.rejected.connect(self.reject)
        layout = column(
            scroll,
            self.residuals,
            self.message,
            row(label("By"), self.method, self.progress, buttons, gap=8),
            margin=12,
            gap=8,
        )
        layout.setStretch(0, 2)
        layout.setStretch(1, 1)
        self.setLayout(layout)
        self.resize(720, 540)
        self.finished.connect(lambda: session.tasks.cancel(self))
        session.replaced.connect(self.reject)

    def _start_or_cancel(self) -> None:
        if self._running:
            self._session.tasks.cancel(self)
            self._stop("Cancelled. Nothing was changed.")
            return
        scenario, method = self._session.scenario, self.method.key
        keys = [key for key, tick in self.ticks.items() if tick.isChecked()]
        bounds = {key: (self.bounds[key][0].value, self.bounds[key][1].value) for key in keys}
        self._running = True
        self.start.setText("&Cancel")
        self.message.setText("Fitting…")
        request = Request(
            lambda job: fit(scenario, keys, method, bounds, job),
            self._done,
            self._failed,
            lambda share: self.progress.setValue(round(100 * share)),
        )
        self._session.tasks.submit(self, request)

    def _stop(self, message: str) -> None:
        self._running = False
        self.start.setText("&Fit")
        self.progress.reset()
        self.message.setText(message)

    def _failed(self, error: InputError) -> None:
        self._stop(explained(error))

    def _done(self, result: Fit) -> None:
        who = result.scenario.view.individuals
        self.fitted, scenario = result, result.scenario
        found = {each.quantity.key: each for each in result.estimates}
        changes = {key: scenario[key] for key in (*found, "run.end")}
        self._session.document.edit(
            "fit to the data", lambda now: now.with_values(changes), hold=False
        )
        for key, text in self.results.items():
            each = found.get(key)
            text.setText(
                f"{rounded(each.value, 4)}  ({rounded(each.low)} to {rounded(each.high)})"
                if each
                else ""
            )
        self._stop(
            " ".join(
                [
                    f"The typical residual is {rounded(result.rms)} {who}.",
                    *result.warnings,
                ]
            )
        )
        across = Axis(axes.time_label(scenario), axes.padded([result.times], 0.03))
        up = Axis(
            f"data − model ({who})",
            axes.padded([result.residuals, -result.residuals], 0.1),
        )
        self.residuals.show()
        marks = Marks(result.times, result.residuals, "I", size=0.8)
        self.residuals.show_chart(Chart(across, up, [axes.level(0.0, dash="solid"), marks]))
