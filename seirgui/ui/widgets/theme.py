"""The light and dark themes and presentation mode, for widgets and plots alike."""

from PySide6.QtCore import QObject, QSize, Qt, Signal
from PySide6.QtGui import QColor, QFont, QGuiApplication, QPalette
from PySide6.QtWidgets import QApplication

from seirgui.charts.common.chart import Colour
from seirgui.charts.common.palette import DARK, LIGHT

MODES = {"system": "Follow the &system", "light": "&Light", "dark": "&Dark"}
_MIN_ZOOM, _MAX_ZOOM = 1.2, 1.7  # in presentation mode
# The colours that only widgets use, by whether the theme is dark.
_SURFACES = {
    False: {"window": "#f3f4f7", "line": "#d5d9e2", "hover": "#e7e9f0", "tint": "#efe9fa"},
    True: {"window": "#24282f", "line": "#3d4351", "hover": "#343a46", "tint": "#352c4d"},
}
_STYLE_SHEET = """
QToolBar {{ background: {window}; border: none; padding: 3px 6px; spacing: 2px; }}
QToolBar::separator {{ background: {line}; width: 1px; margin: 5px 6px; }}
QToolButton {{ border: 1px solid transparent; border-radius: 5px; padding: 2px 0; }}
QToolBar QToolButton {{ padding: 4px 7px; }}
QToolButton:hover {{ background: {hover}; }}
QToolButton:checked {{ background: {tint}; color: {curve}; }}
QToolButton:focus {{ border-color: {curve}; }}
QToolButton::menu-indicator {{ image: none; }}
QToolButton#model {{ background: {paper}; border-color: {line}; padding: 4px 11px; }}
QToolButton#model:checked {{ background: {curve}; border-color: {curve}; color: {paper}; }}
QToolButton#model:focus {{ border-color: {ink}; }}
QToolButton#bordered {{ background: {window}; border-color: {line}; padding: 1px 3px; }}
QToolButton#bordered:hover {{ background: {hover}; }}
QToolButton#bordered:focus {{ border-color: {curve}; }}
QToolButton#fit {{ background: {tint}; color: {curve}; font-size: {small}pt; padding: 0; }}
QToolButton#play {{ background: {paper}; border-color: {curve}; padding: 0; }}
QToolButton#fold {{ color: {muted}; background: none; }}
QToolButton#fold:hover {{ color: {ink}; }}
QToolButton#rail {{ color: {muted}; font-size: {small}pt; padding: 4px 0 3px 0; }}
QToolButton#rail:checked {{ color: {curve}; }}
QLabel#toast {{ background: {ink}; color: {paper}; border-radius: 6px; padding: 6px 12px; }}
QFrame#card {{ background: {paper}; border: 1px solid {line}; border-radius: 8px; }}
QFrame#note {{ background: {tint}; border-radius: 6px; }}
QLineEdit {{ background: {paper}; border: 1px solid {line}; border-radius: 4px; padding: 1px 3px; }}
QPushButton {{
    background: {paper}; border: 1px solid {line}; border-radius: 5px; padding: 4px 12px;
}}
QPushButton:hover {{ background: {hover}; }}
QPushButton:focus, QPushButton:default {{ border-color: {curve}; }}
QPushButton[primary="true"]:enabled {{
    background: {curve}; border-color: {curve}; color: {paper};
}}
QPushButton[primary="true"]:focus {{ border-color: {ink}; }}
QPlainTextEdit {{ background: {paper}; border: 1px solid {line}; border-radius: 4px; }}
QComboBox {{
    background: {paper}; border: 1px solid {line}; border-radius: 5px; padding: 2px;
    combobox-popup: 0;
}}
QComboBox#heading {{ border-color: transparent; }}
QComboBox#heading:focus {{ border-color: {curve}; }}
QComboBox:hover {{ background: {hover}; }}
QComboBox::drop-down {{ border: none; }}
QComboBox QAbstractItemView {{
    background: {paper}; selection-background-color: {curve}; selection-color: {paper};
}}
QComboBox:focus, QLineEdit:focus, QPlainTextEdit:focus {{ border-color: {curve}; }}
QLineEdit[invalid="true"] {{ border: 2px solid {warning}; padding: 0 2px; }}
QCheckBox::indicator:unchecked, QRadioButton::indicator:unchecked {{
    background: {paper}; border: 1px solid {muted}; border-radius: 2px; width: 12px; height: 12px;
}}
QRadioButton::indicator:unchecked {{ border-radius: 7px; }}
QCheckBox::indicator:unchecked:focus, QRadioButton::indicator:unchecked:focus {{
    background: {tint}; border-color: {curve};
}}
QSlider::groove:horizontal {{ height: 4px; background: {line}; border-radius: 2px; }}
QSlider::sub-page:horizontal {{ background: {curve}; border-radius: 2px; }}
QSlider::handle:horizontal {{
    background: {paper}; border: 2px solid {curve}; width: 10px; margin: -5px 0; border-radius: 7px;
}}
QSlider::handle:horizontal:hover, QSlider::handle:horizontal:focus {{ background: {curve}; }}
QSlider::sub-page:horizontal:disabled {{ background: {line}; }}
QSlider::handle:horizontal:disabled {{ border-color: {line}; }}
QProgressBar {{ background: {line}; border: none; border-radius: 3px; max-height: 6px; }}
QProgressBar::chunk {{ background: {curve}; border-radius: 3px; }}
QSplitter::handle {{ background: none; }}
QDialogButtonBox {{ dialogbuttonbox-buttons-have-icons: 0; }}
QHeaderView {{ background: {paper}; }}
QHeaderView::section {{ background: {paper}; color: {muted}; border: none; padding: 1px 3px; }}
QTableView {{ gridline-color: {grid}; }}
QScrollArea {{ border: none; }}
QScrollBar:vertical {{ width: 9px; background: transparent; border: none; margin: 3px 2px 3px 0; }}
QScrollBar::handle:vertical {{ background: {line}; border-radius: 3px; min-height: 24px; }}
QScrollBar::handle:vertical:hover {{ background: {muted}; }}
QScrollBar::add-line:vertical, QScrollBar::sub-line:vertical {{ height: 0; }}
QScrollBar::add-page:vertical, QScrollBar::sub-page:vertical {{ background: none; }}
QLabel#muted {{ color: {muted}; font-size: {small}pt; }}
QLabel#small, QToolButton#chip {{ font-size: {small}pt; }}
QLabel#heading, QComboBox#heading {{ font-weight: 600; }}
QLabel#section {{ color: {muted}; font-weight: 600; padding-top: 5px; }}
QLabel#large {{ font-size: {large}pt; font-weight: 600; }}
QLabel#error {{ color: {warning}; font-size: {small}pt; }}
QLabel#stale {{
    background: {paper}; color: {warning}; border: 1px solid {warning}; border-radius: 5px;
    padding: 4px 8px;
}}
QLabel#badge {{
    background: {curve}; color: {paper}; border-radius: 7px; padding: 6px 10px;
    font-size: {large}pt; font-weight: 600;
}}
"""


class Theme(QObject):
    """The colours and the size of type. The whole application shares one."""

    changed = Signal()

    def __init__(self, application: QApplication, styling: bool = True) -> None:
        super().__init__(application)
        self._styling = styling
        self._style_sheet = ""
        self._application = application
        self._font = application.font()
        self.mode = "system"
        self.presenting = False
        self.palette = LIGHT
        self._presentation_zoom = _MIN_ZOOM
        self._colours: dict[tuple[Colour, float], QColor] = {}
        application.setStyle("Fusion")
        application.styleHints().colorSchemeChanged.connect(self.apply)
        self.apply()

    @property
    def zoom(self) -> float:
        """The factor by which presentation mode enlarges type, lines and marks."""
        return self._presentation_zoom if self.presenting else 1.0

    def colour(self, colour: Colour, opacity: float = 1.0) -> QColor:
        """Return the QColor of a role in the palette, or of a place on the colour scale."""
        if (colour, opacity) not in self._colours:
            result = self._colours[colour, opacity] = QColor(self.palette(colour))
            result.setAlphaF(opacity)
        return self._colours[colour, opacity]

    def start_styling(self) -> None:
        """Apply the style sheet, which is left off at first so that the window is built sooner.

        It is never taken off again, because Qt would then keep pointers to deleted widgets.
        """
        if not self._styling:
            self._styling = True
            self._application.setStyleSheet(self._style_sheet)

    def choose(self, mode: str | None = None, presenting: bool | None = None) -> None:
        """Set the mode (a key of `MODES`), or presentation mode, or both."""
        wanted = mode or self.mode, self.presenting if presenting is None else presenting
        if wanted != (self.mode, self.presenting):
            self.mode, self.presenting = wanted
            self.apply()

    def fit_to(self, window: QSize) -> None:
        """Set presentation mode's zoom from the window's size, so the charts keep room."""
        fitting = round(min(window.width() / 1100, window.height() / 620), 1)
        before = self.zoom
        self._presentation_zoom = min(max(fitting, _MIN_ZOOM), _MAX_ZOOM)
        if self.zoom != before:
            self.apply()

    def apply(self) -> None:
        """Apply the font, palette and style sheet to the application, and emit `changed`."""
        system_is_dark = QGuiApplication.styleHints().colorScheme() == Qt.ColorScheme.Dark
        dark = system_is_dark if self.mode == "system" else self.mode == "dark"
        self.palette = DARK if dark else LIGHT
        self._colours.clear()
        colours = self.palette.roles | _SURFACES[dark]
        font = QFont(self._font)
        size = font.pointSizeF() * self.zoom
        font.setPointSizeF(size)
        self._application.setFont(font)
        self._application.setPalette(_widget_palette(colours))
        sizes = {"small": round(0.9 * size, 1), "large": round(1.35 * size, 1)}
        self._style_sheet = _STYLE_SHEET.format(**colours, **sizes)
        if self._styling:
            self._application.setStyleSheet(self._style_sheet)
        self.changed.emit()


def _widget_palette(colours: dict[str, str]) -> QPalette:
    role = QPalette.ColorRole
    palette = QPalette(QColor(colours["window"]), QColor(colours["window"]))
    texts = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText)
    for name, roles in {
        "paper": (role.Base, role.ToolTipBase, role.HighlightedText),
        "window": (role.AlternateBase,),
        "ink": texts,
        "muted": (role.PlaceholderText,),
        "curve": (role.Highlight, role.Link, role.Accent),
    }.items():
        for each in roles:
            palette.setColor(each, QColor(colours[name]))
    faded = QColor(colours["muted"])
    faded.setAlphaF(0.6)
    for each in texts:
        palette.setColor(QPalette.ColorGroup.Disabled, each, faded)
    return palette
