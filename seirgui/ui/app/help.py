"""The manual and the About box, both offline."""

import re
from typing import Any

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import QColor, QImage, QTextCursor, QTextDocument, QTextTable
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPlainTextEdit, QTextBrowser, QWidget

from seirgui import __version__
from seirgui.files.bundled import MANUAL
from seirgui.files.licences import third_party_notices
from seirgui.ui.widgets.basics import STRETCH, column, label, row, tool_button

_PICTURE_WIDTH = 720


def _anchor_of(heading: str) -> str:
    """Return the name by which a link refers to a heading, as on GitHub."""
    return re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-")


class _Pages(QTextBrowser):
    """Shows the manual's Markdown pages."""

    def __init__(self) -> None:
        super().__init__()
        self.sourceChanged.connect(self._add_spacing)
        self.sourceChanged.connect(self._scroll_to_heading)

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.PaletteChange and not self.source().isEmpty():
            self.reload()  # links keep the colour that they were read in

    def _add_spacing(self) -> None:
        """Space out headings and tables, which Qt cramps. Its Markdown takes no style sheet."""
        block = self.document().firstBlock()
        while (block := block.next()).isValid():
            if (spacing := block.blockFormat()).headingLevel():
                spacing.setTopMargin(18)
                spacing.setBottomMargin(6)
                QTextCursor(block).setBlockFormat(spacing)
        for table in self.document().rootFrame().childFrames():
            if isinstance(table, QTextTable):
                style = table.format()
                style.setCellPadding(5)
                style.setTopMargin(8)
                style.setBottomMargin(8)
                style.setBorderBrush(QColor(128, 128, 128, 110))
                table.setFormat(style)
        # Qt lays a long page out bit by bit, and edits made meanwhile leave parts of it blank.
        self.document().markContentsDirty(0, self.document().characterCount())

    def _scroll_to_heading(self, link: QUrl) -> None:
        """Go to the heading that a link names after its #. Qt's Markdown has no such anchors."""
        block = self.document().firstBlock()
        while link.hasFragment() and (block := block.next()).isValid():
            if block.blockFormat().headingLevel() and _anchor_of(block.text()) == link.fragment():
                layout = self.document().documentLayout()
                layout.documentSize()  # finishes the layout, so that the scroll bar reaches there
                self.verticalScrollBar().setValue(round(layout.blockBoundingRect(block).top()))
                return

    def loadResource(self, kind: int, name: QUrl | str) -> Any:
        """Load a page or a picture. A picture is scaled down to fit the page."""
        resource = super().loadResource(kind, name)
        if kind != QTextDocument.ResourceType.ImageResource.value or resource is None:
            return resource
        image = QImage.fromData(resource)
        ratio = self.devicePixelRatioF()
        image = image.scaledToWidth(
            min(image.width(), round(_PICTURE_WIDTH * ratio)),
            Qt.TransformationMode.SmoothTransformation,
        )
        image.setDevicePixelRatio(ratio)
        return image


class Manual(QDialog):
    """The manual, in a window of its own."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("seirgui manual")
        self.pages = _Pages()
        self.pages.setAccessibleName("Manual")
        self.pages.document().setDocumentMargin(18)
        self.pages.setSource(QUrl.fromLocalFile(MANUAL / "index.md"))
        back = tool_button("← Back", "Back to the page before", self.pages.backward)
        contents = tool_button("Contents", "The list of pages", self.pages.home)
        self.setLayout(column(row(back, contents, STRETCH), self.pages, margin=6))
        self.resize(_PICTURE_WIDTH + 90, 640)


class About(QDialog):
    """The version, the credits and the licences."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("About seirgui")
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        icon = label()
        icon.setPixmap(self.windowIcon().pixmap(64, 64))
        text = (
            "Delay epidemic models after Röst and Wu; Röst; and Röst, Huang and Székely.\n"
            "Free software under the MIT licence. It uses Qt under the LGPL, and these libraries:"
        )
        self.notices = QPlainTextEdit(third_party_notices(), readOnly=True)
        self.notices.setAccessibleName("Third-party licences")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Close)
        buttons.rejected.connect(self.reject)
        heading = row(
            icon, column(label(f"seirgui {__version__}", "large"), label(text)), STRETCH, gap=12
        )
        self.setLayout(column(heading, self.notices, buttons, margin=12, gap=10))
        self.resize(680, 480)
