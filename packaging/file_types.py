"""The kinds of file that open in seirgui on a double-click.

linux/seirgui.xml, linux/seirgui.desktop and windows/seirgui.nsi repeat this list in their own
languages. A test keeps them in step.
"""

from dataclasses import dataclass


@dataclass(frozen=True)
class FileType:
    """One kind of file, with the name that each system knows it by."""

    suffix: str
    name: str

    @property
    def description(self) -> str:
        """What a file manager calls it."""
        return f"seirgui {self.name}"

    @property
    def mime_type(self) -> str:
        """Its name on Linux."""
        return f"application/x-seirgui-{self.name.replace(' ', '-')}"

    @property
    def prog_id(self) -> str:
        """Its name in the Windows registry."""
        return f"seirgui.{self.name.title().replace(' ', '')}"

    @property
    def uniform_type(self) -> str:
        """Its name on macOS."""
        return f"seirgui.seirgui.{self.name.replace(' ', '-')}"


FILE_TYPES = (
    FileType(".seir", "scenario"),
    FileType(".lesson", "lesson"),
    FileType(".lessondraft", "lesson draft"),
)
