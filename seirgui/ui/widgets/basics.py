"""Helpers that make labels, buttons and layouts the same way everywhere.

A user's text is always shown as plain text, and never read as HTML or as a shortcut.
"""

import html
from collections.abc import Callable, Mapping

from PySide6.QtCore import QSignalBlocker, QSize, Qt
from PySide6.QtGui import QGuiApplication, QPainter, QPaintEvent, QPalette, QWheelEvent
from PySide6.QtWidgets import (
    QBoxLayout,
    QComboBox,
    QFrame,
    QHBoxLayout,
    QLabel,
    QLayout,
    QMenu,
    QMessageBox,
    QPushButton,
    QScrollArea,
    QSizePolicy,
    QStyle,
    QStyleOptionComboBox,
    QToolButton,
    QVBoxLayout,
    QWidget,
)

from seirgui.scenario.errors import InputError
from seirgui.ui.widgets.icons import IconButton, icon_side, picture

STRETCH = None  # among the parts of a row or a column, an empty space that takes the spare room


def label(text: str = "", style: str = "", wrap: bool = False) -> QLabel:
    """Make a plain-text label. `style` is its object name in the theme's style sheet."""
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setObjectName(style)
    return widget


def tooltip_text(text: str) -> str:
    """Turn plain text into a tooltip that wraps."""
    return f"<p>{html.escape(text)}</p>" if text else ""


def menu_text(text: str) -> str:
    """Shorten a user's text for a menu or a button, and keep & from marking a shortcut."""
    text = " ".join(text.split())
    return (text if len(text) <= 60 else text[:59] + "…").replace("&", "&&")


def sentence(text: str) -> str:
    """Add a capital letter and a full stop. A leading symbol, such as β, keeps its case."""
    if text[:2].isascii() and text[1:2].isalpha():
        text = text[0].upper() + text[1:]
    return text if text.endswith((".", "?")) else f"{text}."


def with_no_break_spaces(text: str) -> str:
    """Replace spaces by no-break spaces, so that the text stays on one line."""
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def error_sentence(error: InputError) -> str:
    """Word an error as a sentence. A leading key keeps the spelling that it has in the file."""
    if not error.key:
        return sentence(error.reason)
    return str(error) if error.reason.endswith("?") else f"{error}."


class WrappingLabel(QLabel):
    """A plain-text label that wraps and is never cut. It is at least `lines` lines tall.

    During a drag it can only grow, so that the charts around it hold still.
    """

    def __init__(self, style: str = "", lines: int = 1, right: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setObjectName(style)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self._lines = lines
        self._text = ""
        self._height_before_drag = 0
        side = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
        self._flags = side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        dragging = bool(QGuiApplication.mouseButtons())
        if text == self._text and (dragging or not self._height_before_drag):
            return
        before = self.heightForWidth(self.width())
        self._text = text
        self._height_before_drag = before if dragging else 0
        self.setAccessibleName(text)
        self.update()
        # Layouts remember heights for other widths too, but no width changes in a drag.
        if not dragging or self.heightForWidth(self.width()) != before:
            self.updateGeometry()

    def heightForWidth(self, width: int) -> int:
        metrics = self.fontMetrics()
        text = metrics.boundingRect(0, 0, width, 0, self._flags, self._text) if self._text else None
        least = max(self._lines * metrics.height(), self._height_before_drag)
        return max(text.height() if text else 0, least)

    def sizeHint(self) -> QSize:
        return QSize(40, self._lines * self.fontMetrics().height())

    def minimumSizeHint(self) -> QSize:
        return self.sizeHint()

    def paintEvent(self, _: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(self.palette().color(self.foregroundRole()))
            painter.drawText(self.rect(), self._flags, self._text)


def tool_button(
    text: str,
    help: str,
    action: Callable[..., object] | None = None,
    toggles: bool = False,
    icon: str = "",
    checked_icon: str = "",
) -> QToolButton:
    """Make a flat button, with `help` as its tooltip and accessible name.

    If it `toggles`, `action` is called with whether it is now checked.
    """
    if toggles and not icon:
        icon = "off"
        checked_icon = "on"
    button = IconButton(icon, checked_icon) if icon else QToolButton()
    if icon and text:
        button.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
    button.setText(text)
    button.setCheckable(toggles)
    button.setToolTip(help)
    button.setAccessibleName(help)
    button.setFocusPolicy(Qt.FocusPolicy.TabFocus)
    if action:
        button.clicked.connect(lambda: action(button.isChecked()) if toggles else action())
    return button


def bordered(button: QToolButton) -> QToolButton:
    """Give a flat button an outline, where its words alone might pass for a label."""
    button.setObjectName("bordered")
    return button


def set_primary(button: QPushButton, on: bool = True) -> None:
    """Fill a button with colour, to mark it as the thing to do next."""
    if button.property("primary") != on:
        button.setProperty("primary", on)
        button.style().unpolish(button)
        button.style().polish(button)


def menu_button(text: str, help: str, menu: QMenu, icon: str = "") -> QToolButton:
    """Make a flat button that opens a menu."""
    button = tool_button(text, help, icon=icon)
    if icon == "down":  # an arrow stands after its text
        button.setLayoutDirection(Qt.LayoutDirection.RightToLeft)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    # The pointer leaves while the menu has it, so the button would stay lit.
    menu.aboutToHide.connect(lambda: button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False))
    return button


class ChoiceBox(QComboBox):
    """A combo box whose options are a mapping from keys to the texts that are shown.

    `on_choice` is called with the key when the user chooses, but not when the program does.
    """

    most_letters = 45

    def __init__(
        self,
        name: str,
        options: Mapping[str, str],
        on_choice: Callable[[str], object] | None = None,
    ) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setToolTip(name)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.currentIndexChanged.connect(self.updateGeometry)
        self._options: Mapping[str, str] = {}
        self.offer(options)
        if on_choice:
            self.currentIndexChanged.connect(lambda: on_choice(self.key))

    @property
    def key(self) -> str:
        """The key of the chosen option."""
        return str(self.currentData() or "")

    def offer(self, options: Mapping[str, str], key: str | None = None) -> None:
        """Set the options and choose `key`, or else keep the present choice."""
        has_new_options = list(options.items()) != list(self._options.items())
        key = self.key if key is None else key
        if not has_new_options and key == self.key:
            return
        before = self.currentText()
        with QSignalBlocker(self):
            if has_new_options:
                self._options = dict(options)
                self.clear()
                for each, text in options.items():
                    self.addItem(text, each)
            self.setCurrentIndex(max(self.findData(key), 0))
        if self.currentText() != before:
            self.updateGeometry()

    def show_key(self, key: str) -> None:
        """Choose an option without calling `on_choice`."""
        self.offer(self._options, key)

    def sizeHint(self) -> QSize:
        """Be as wide as the present choice, and not as the widest one."""
        width = self.fontMetrics().horizontalAdvance(self.currentText()) + icon_side(self) + 12
        widest = self.most_letters * self.fontMetrics().horizontalAdvance("n")
        return QSize(min(width, widest), super().sizeHint().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(50, self.sizeHint().height())

    def showPopup(self) -> None:
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 30)
        super().showPopup()

    def paintEvent(self, _: QPaintEvent) -> None:
        option = QStyleOptionComboBox()
        self.initStyleOption(option)
        with QPainter(self) as painter:
            self.style().drawComplexControl(
                QStyle.ComplexControl.CC_ComboBox, option, painter, self
            )
            painter.setPen(self.palette().color(QPalette.ColorRole.Text))
            inside = self.rect().adjusted(7, 0, -6, 0)
            middle = Qt.AlignmentFlag.AlignVCenter
            room = inside.width() - icon_side(self) + 4
            text = self.fontMetrics().elidedText(
                self.currentText(), Qt.TextElideMode.ElideRight, room
            )
            painter.drawText(inside, middle, text)
            side = icon_side(self)
            painter.drawPixmap(
                self.width() - side - 2, (self.height() - side) // 2, picture("down", self)
            )

    def wheelEvent(self, event: QWheelEvent) -> None:
        event.ignore()  # scrolling past it must not change it


def _fill_layout(
    layout: QBoxLayout, parts: tuple[QWidget | QLayout | None, ...], margin: int, gap: int
) -> None:
    layout.setContentsMargins(margin, margin, margin, margin)
    layout.setSpacing(gap)
    for part in parts:
        if part is STRETCH:
            layout.addStretch(1)
        elif isinstance(part, QLayout):
            layout.addLayout(part)
        else:
            grows = isinstance(part, WrappingLabel) and isinstance(layout, QHBoxLayout)
            layout.addWidget(part, int(grows))


def row(*parts: QWidget | QLayout | None, margin: int = 0, gap: int = 5) -> QHBoxLayout:
    """Lay out widgets, layouts and `STRETCH` from left to right."""
    _fill_layout(layout := QHBoxLayout(), parts, margin, gap)
    return layout


def column(*parts: QWidget | QLayout | None, margin: int = 0, gap: int = 3) -> QVBoxLayout:
    """Lay out widgets, layouts and `STRETCH` from top to bottom."""
    _fill_layout(layout := QVBoxLayout(), parts, margin, gap)
    return layout


def framed(layout: QLayout, style: str = "") -> QFrame:
    """Wrap a layout in a frame, so that it can be styled or hidden as one widget."""
    frame = QFrame()
    frame.setObjectName(style)
    frame.setLayout(layout)
    return frame


def scroll_area(content: QWidget) -> QScrollArea:
    """Wrap a widget in a transparent area that scrolls up and down."""
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    for widget in (content, area.viewport()):
        widget.setAutoFillBackground(False)
    return area


def clear(layout: QLayout) -> None:
    """Delete everything in a layout."""
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)


def message_box(
    parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> QMessageBox:
    """Make a plain-text message box that deletes itself when it is closed."""
    box = QMessageBox(icon, "seirgui", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def warn(parent: QWidget | None, text: str) -> None:
    """Show a warning without blocking the caller."""
    message_box(parent, text).open()
