import pytest
from PySide6.QtCore import QUrl
from PySide6.QtWidgets import QWidget

from seirgui.files.bundled import MANUAL
from seirgui.ui.app.help import Manual


@pytest.mark.parametrize("page", sorted(path.name for path in MANUAL.glob("*.md")))
def test_every_paragraph_of_a_page_is_laid_out(page, theme, qtbot):
    qtbot.addWidget(parent := QWidget())
    manual = Manual(parent)
    manual.show()
    manual.pages.setSource(QUrl(page))
    document = manual.pages.document()
    document.documentLayout().documentSize()  # which finishes the layout
    blocks = map(document.findBlockByNumber, range(document.blockCount()))
    assert [each.text() for each in blocks if each.text() and not each.layout().lineCount()] == []


@pytest.mark.parametrize(
    ("link", "heading"),
    [
        ("scenarios.md#data-and-pins", "Data and pins"),
        ("models.md#every-outbreak-fades-if-r₀--1", "Every outbreak fades if R₀ ≤ 1"),
    ],
)
def test_a_link_to_a_heading_scrolls_to_it(link, heading, theme, qtbot):
    qtbot.addWidget(parent := QWidget())
    manual = Manual(parent)
    manual.resize(manual.width(), 300)  # so that a heading near the end can reach the top
    manual.show()
    manual.pages.setSource(QUrl(link))
    top = manual.pages.cursorRect(manual.pages.document().find(heading)).top()
    assert -5 <= top < 40
