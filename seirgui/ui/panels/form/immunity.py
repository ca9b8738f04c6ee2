"""The numbers of waning immunity. They are shown only while immunity is not lifelong."""

from PySide6.QtWidgets import QWidget

from seirgui.scenario.curves import Duration
from seirgui.scenario.models.immunity import APPLIES_TO, IMMUNITY, LIFELONG
from seirgui.ui.panels.editor.immunity_tool import with_immunity
from seirgui.ui.panels.quantity_group import QuantityGroup
from seirgui.ui.state.session import Session
from seirgui.ui.widgets.basics import STRETCH, ChoiceBox, clear, column, label, row, tool_button
from seirgui.ui.widgets.quantity_row import add_aligned


class ImmunityNumbers(QWidget):
    """Sliders for the immunity curve, the choice of whose immunity wanes, and a way to undo it."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._built_for: object = None
        self.numbers = QuantityGroup(session, self)
        self.applies_to = ChoiceBox("Whose immunity wanes", APPLIES_TO.labels, self._choose_group)
        self.remove = tool_button("", "Make immunity lifelong again", self._remove, icon="close")
        self._sliders = column(gap=1)
        heading = row(label("Waning immunity", "section"), STRETCH, self.remove)
        self.setLayout(column(heading, row(self.applies_to, STRETCH), self._sliders, gap=1))
        self.hide()
        session.changed.connect(self._follow_drag)
        session.changed_throttled.connect(self.refresh)
        session.theme.changed.connect(self.refresh)

    def _follow_drag(self) -> None:
        """Make new sliders at once, although in a drag their values follow only now and then."""
        if self._session.document.is_dragging:
            self._make_sliders()

    def _make_sliders(self) -> None:
        """Make the sliders again, if the curve now has other numbers."""
        scenario = self._session.scenario
        document = self._session.document
        own = [q for key, q in scenario.quantities().items() if key.startswith(f"{IMMUNITY.key}.")]
        wanted = own, scenario.time_unit, document, self._session.theme.zoom
        if wanted != self._built_for:
            self._built_for = wanted
            was_sliding = any(each.slider.isSliderDown() for each in self.numbers.rows.values())
            clear(self._sliders)
            add_aligned(self._sliders, self.numbers.make_rows(own, compact=True))
            if was_sliding:  # a slider that is gone never reports its release
                document.end_gesture()

    def refresh(self) -> None:
        """Show the scenario's immunity."""
        self._make_sliders()
        scenario = self._session.scenario
        document = self._session.document
        curve = scenario.curves.get(IMMUNITY.key, LIFELONG)
        if isinstance(curve, Duration):
            self.numbers.rows[f"{IMMUNITY.key}.sd"].set_span((0.0, curve.mean))
        self.numbers.refresh()
        if curve != LIFELONG:
            group = scenario.choices[APPLIES_TO.key]
            self.applies_to.show_key(group)
            self.applies_to.setVisible(document.has_vaccination or group != APPLIES_TO.default)
        self.setVisible(curve != LIFELONG)

    def _choose_group(self, group: str) -> None:
        self._session.document.edit(
            "change whose immunity wanes", lambda now: now.with_choice(APPLIES_TO.key, group)
        )

    def _remove(self) -> None:
        self._session.document.edit(
            "make immunity lifelong", lambda now: with_immunity(now, LIFELONG)
        )
