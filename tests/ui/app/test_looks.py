import numpy as np
import pytest
from PySide6.QtGui import QFontInfo, QImage
from PySide6.QtWidgets import QAbstractButton, QStyleOptionToolButton

from seirgui.ui.widgets.icons import OUTLINES, IconButton, picture


def lightness(pixmap):
    image = pixmap.toImage().convertToFormat(QImage.Format.Format_Grayscale8)
    rows = np.array(image.constBits()).reshape(image.height(), -1)
    return rows[:, : image.width()].astype(int)


def test_the_window_is_tested_in_a_font_of_its_own(app):
    assert QFontInfo(app.editor.footer.font()).family() == "DejaVu Sans"


def test_every_button_has_words_or_an_icon_and_no_symbol_from_a_font(app):
    for button in app.window.findChildren(QAbstractButton):
        if button.isVisible():
            assert any(map(str.isalpha, button.text())) or not button.icon().isNull()
        assert not any("\u2300" <= letter <= "\u2bff" for letter in button.text())


def test_every_icon_has_ink(app):
    for name in OUTLINES:
        alpha = picture(name, app.window).toImage().convertToFormat(QImage.Format.Format_Alpha8)
        assert np.count_nonzero(np.array(alpha.constBits())) > 10, name


@pytest.mark.parametrize("mode", ["light", "dark"])
def test_an_icon_stands_out_in_either_theme(app, theme, mode):
    theme.choose(mode)
    corner = app.editor.grab(app.editor.enlarge_button.geometry())
    assert np.ptp(lightness(corner)) > 120


@pytest.mark.parametrize("presenting", [False, True])
def test_no_icon_is_stretched_beyond_the_pixels_that_it_was_drawn_with(app, theme, presenting):
    theme.choose(presenting=presenting)
    app.settle()
    for button in filter(IconButton.isVisible, app.window.findChildren(IconButton)):
        painted = QStyleOptionToolButton()
        button.initStyleOption(painted)  # a tool bar overrules its buttons' own size
        pixels = painted.iconSize * button.devicePixelRatioF()
        assert pixels in button.icon().availableSizes(), button.accessibleName()
