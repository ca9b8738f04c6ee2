"""The column of buttons at the right edge, each of which opens one more chart."""

from collections.abc import Collection, Mapping
from functools import partial
from typing import NamedTuple

from PySide6.QtCore import QRect, QSize, Qt, Signal
from PySide6.QtGui import QFont, QFontMetrics, QIcon, QPainter, QPaintEvent
from PySide6.QtWidgets import QSizePolicy, QStyle, QStyleOptionToolButton, QWidget

from seirgui.ui.panels.dimming import set_dimmed
from seirgui.ui.widgets.basics import STRETCH, column, tooltip_text
from seirgui.ui.widgets.icons import IconButton
from seirgui.ui.widgets.theme import Theme

_FADED_OPACITY = 0.55
_PADDING = 4  # pixels
_GAP = 2
_WIDTH_FOR_QUESTIONS = 1200  # of the window; in less, the charts need the room more
_WIDTH_FOR_QUESTIONS_IN_A_LESSON = 1620


class RailEntry(NamedTuple):
    """What one button of the rail shows."""

    title: str
    question: str  # that the chart answers
    help: str
    icon: str


class RailButton(IconButton):
    """Shows an icon and a title, and under them the chart's question if `shows_question`."""

    def __init__(self, entry: RailEntry, theme: Theme) -> None:
        super().__init__(entry.icon, scale=1.3)
        self._theme = theme
        self.question = entry.question
        self._question_lines = _on_two_lines(entry.question)
        self.shows_question = False
        self.setObjectName("rail")
        self.setText(entry.title)
        self.setToolTip(tooltip_text(f"{entry.title}. {entry.question} {entry.help}"))
        self.setAccessibleDescription(entry.question)
        self.setCheckable(True)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)

    def size_with_question(self) -> QSize:
        """Return the size that holds the title beside the icon, and the question on two lines."""
        metrics = self.fontMetrics()
        icon = self.iconSize()
        title = QFontMetrics(self._title_font()).horizontalAdvance(self.text())
        question = max(map(metrics.horizontalAdvance, self._question_lines))
        width = max(icon.width() + _PADDING + title, question)
        return QSize(width + 2 * _PADDING, icon.height() + 2 * metrics.height() + 2 * _PADDING)

    def sizeHint(self) -> QSize:
        return self.size_with_question() if self.shows_question else super().sizeHint()

    def paintEvent(self, event: QPaintEvent) -> None:
        if not self.shows_question:
            super().paintEvent(event)
            return
        background = QStyleOptionToolButton()
        self.initStyleOption(background)
        background.text = ""
        background.icon = QIcon()
        inside = self.rect().adjusted(_PADDING, _PADDING, 0, 0)
        icon = QRect(inside.topLeft(), self.iconSize())
        title = QRect(icon.right() + _PADDING, icon.top(), inside.width(), icon.height())
        opacity = 1.0 if self.isEnabled() else _FADED_OPACITY
        with QPainter(self) as painter:
            self.style().drawComplexControl(
                QStyle.ComplexControl.CC_ToolButton, background, painter, self
            )
            painter.setOpacity(opacity)
            state = QIcon.State.On if self.isChecked() else QIcon.State.Off
            self.icon().paint(painter, icon, state=state)
            painter.setPen(self._theme.colour("muted"))
            painter.drawText(
                inside.adjusted(0, icon.height(), 0, 0), "\n".join(self._question_lines)
            )
            painter.setPen(self._theme.colour("curve" if self.isChecked() else "ink"))
            painter.setFont(self._title_font())
            painter.drawText(title, Qt.AlignmentFlag.AlignVCenter, self.text())

    def _title_font(self) -> QFont:
        font = self.font()
        font.setWeight(QFont.Weight.DemiBold)
        return font


class Rail(QWidget):
    """Has one checkable button for each entry, by name."""

    toggled = Signal(str, bool)  # the user has clicked the button of this name

    def __init__(self, theme: Theme, entries: Mapping[str, RailEntry]) -> None:
        super().__init__()
        self._theme = theme
        self.entries = entries
        self.buttons: dict[str, RailButton] = {}
        for name, entry in entries.items():
            button = RailButton(entry, theme)
            button.clicked.connect(partial(self._clicked, name))
            self.buttons[name] = button
        self.setLayout(column(*self.buttons.values(), STRETCH, gap=_GAP))
        theme.changed.connect(self._restyle)
        self._restyle()

    def fit_into(self, window: QSize, beside_lesson: bool) -> None:
        """Show the questions if the window has room for them. A tooltip always has them."""
        shown = [button for button in self.buttons.values() if not button.isHidden()]
        height = sum(button.size_with_question().height() + _GAP for button in shown)
        width = _WIDTH_FOR_QUESTIONS_IN_A_LESSON if beside_lesson else _WIDTH_FOR_QUESTIONS
        has_room = window.width() >= width and window.height() >= height + _PADDING
        shows_questions = has_room and not self._theme.presenting
        for button in self.buttons.values():
            if button.shows_question != shows_questions:
                button.shows_question = shows_questions
                button.updateGeometry()
                button.update()

    def fade(self, names: Collection[str]) -> None:
        """Fade these buttons, whose charts belong to another model. They can still be clicked."""
        for name, button in self.buttons.items():
            set_dimmed(button, name in names, _FADED_OPACITY)

    def _clicked(self, name: str, _: bool = False) -> None:
        self.toggled.emit(name, self.buttons[name].isChecked())

    def _restyle(self) -> None:
        """Hide the titles in presentation mode, where large type would take the charts' room."""
        style = Qt.ToolButtonStyle.ToolButtonTextUnderIcon
        if self._theme.presenting:
            style = Qt.ToolButtonStyle.ToolButtonIconOnly
        for button in self.buttons.values():
            button.setToolButtonStyle(style)


def _on_two_lines(text: str) -> tuple[str, str]:
    """Break a text into two lines that are as even as they can be."""
    words = text.split()
    breaks = [(" ".join(words[:n]), " ".join(words[n:])) for n in range(len(words) + 1)]
    return min(breaks, key=lambda lines: max(map(len, lines)))
