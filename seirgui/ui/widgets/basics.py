"""Labels, buttons and layouts, made the same way everywhere. Users' text stays text in them."""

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

STRETCH = None


def label(text: str = "", style: str = "", wrap: bool = False) -> QLabel:
    widget = QLabel(text, textFormat=Qt.TextFormat.PlainText, wordWrap=wrap)
    widget.setObjectName(style)
    return widget


def tip(text: str) -> str:
    return f"<p>{html.escape(text)}</p>" if text else ""


def literal(text: str) -> str:
    """For menus and buttons, where & would mark a shortcut."""
    text = " ".join(text.split())
    return (text if len(text) <= 60 else text[:59] + "…").replace("&", "&&")


def sentence(text: str) -> str:
    """Greek symbols keep their case."""
    first = text[:1].upper() if text[:2].isascii() and text[1:2].isalpha() else text[:1]
    return first + text[1:] + ("" if text.endswith((".", "?")) else ".")


def unbroken(text: str) -> str:
    return text.replace(" ", "\N{NO-BREAK SPACE}")


def explained(error: InputError) -> str:
    """A key keeps the spelling that it has in the file."""
    return (
        f"{error}{'' if error.reason.endswith('?') else '.'}"
        if error.key
        else sentence(error.reason)
    )


class Lines(QLabel):
    """Plain text that wraps, and is never cut. It takes at least `lines` lines, even if empty.

    During a drag it can only grow, so that the charts around it hold still.
    """

    def __init__(self, style: str = "", lines: int = 1, right: bool = False) -> None:
        super().__init__(textFormat=Qt.TextFormat.PlainText)
        self.setObjectName(style)
        policy = QSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self._lines, self._text, self._held_height = lines, "", 0
        side = Qt.AlignmentFlag.AlignRight if right else Qt.AlignmentFlag.AlignLeft
        self._flags = side | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap

    def text(self) -> str:
        return self._text

    def setText(self, text: str) -> None:
        dragging = bool(QGuiApplication.mouseButtons())
        if text == self._text and (dragging or not self._held_height):
            return
        before = self.heightForWidth(self.width())
        self._text, self._held_height = text, before if dragging else 0
        self.setAccessibleName(text)
        self.update()
        # Layouts remember heights for other widths too, but no width changes in a drag.
        if not dragging or self.heightForWidth(self.width()) != before:
            self.updateGeometry()

    def heightForWidth(self, width: int) -> int:
        metrics = self.fontMetrics()
        text = metrics.boundingRect(0, 0, width, 0, self._flags, self._text) if self._text else None
        least = max(self._lines * metrics.height(), self._held_height)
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
    if toggles and not icon:
        icon, checked_icon = "off", "on"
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


def menu_button(text: str, help: str, menu: QMenu, icon: str = "") -> QToolButton:
    button = tool_button(text, help, icon=icon)
    if icon == "down":  # an arrow stands after its text
        button.setLayoutDirection(Qt.LayoutDirection.RightToLeft)
    button.setMenu(menu)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    # The pointer leaves while the menu has it, so the button would stay lit.
    menu.aboutToHide.connect(lambda: button.setAttribute(Qt.WidgetAttribute.WA_UnderMouse, False))
    return button


class Choice(QComboBox):
    """A menu of keys. `on_choice` hears the user's choices, but never the program's."""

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
        return str(self.currentData() or "")

    def offer(self, options: Mapping[str, str], key: str | None = None) -> None:
        key, before = self.key if key is None else key, self.currentText()
        with QSignalBlocker(self):
            if list(options.items()) != list(self._options.items()):
                self._options = dict(options)
                self.clear()
                for each, text in options.items():
                    self.addItem(text, each)
            self.setCurrentIndex(max(self.findData(key), 0))
        if self.currentText() != before:
            self.updateGeometry()

    def show_key(self, key: str) -> None:
        self.offer(self._options, key)

    def sizeHint(self) -> QSize:
        """As wide as its present choice, rather than its widest."""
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
            inside, middle = self.rect().adjusted(7, 0, -6, 0), Qt.AlignmentFlag.AlignVCenter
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


def _filled(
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
            grows = isinstance(part, Lines) and isinstance(layout, QHBoxLayout)
            layout.addWidget(part, int(grows))


def row(*parts: QWidget | QLayout | None, margin: int = 0, gap: int = 5) -> QHBoxLayout:
    _filled(layout := QHBoxLayout(), parts, margin, gap)
    return layout


def column(*parts: QWidget | QLayout | None, margin: int = 0, gap: int = 3) -> QVBoxLayout:
    _filled(layout := QVBoxLayout(), parts, margin, gap)
    return layout


def holding(layout: QLayout, style: str = "") -> QFrame:
    frame = QFrame()
    frame.setObjectName(style)
    frame.setLayout(layout)
    return frame


def scrolling(content: QWidget) -> QScrollArea:
    """Scrolls up and down, and takes the colour of what is behind it."""
    area = QScrollArea(widgetResizable=True)
    area.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
    area.setWidget(content)
    for widget in (content, area.viewport()):
        widget.setAutoFillBackground(False)
    return area


def clear(layout: QLayout) -> None:
    while item := layout.takeAt(0):
        if widget := item.widget():
            widget.hide()
            widget.deleteLater()
        elif inner := item.layout():
            clear(inner)


def message_box(
    parent: QWidget | None, text: str, icon: QMessageBox.Icon = QMessageBox.Icon.Warning
) -> QMessageBox:
    box = QMessageBox(icon, "seirgui", "", parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(text)
    box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    return box


def warn(parent: QWidget | None, text: str) -> None:
    message_box(parent, text).open()
