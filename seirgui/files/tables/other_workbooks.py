"""The rows of XLS and ODS workbooks. XLSX has its own reader, which sees more of a cell."""

import io
from collections.abc import Sequence

from seirgui.files.tables.grid import MAX_CELLS, check_line_count, check_size


class OtherWorkbook:
    def __init__(self, data: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        sheets = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        self.is_visible = {each.name: each.visible == SheetVisibleEnum.Visible for each in sheets}

    def rows(self, name: str) -> Sequence[Sequence[object]]:
        """From the first row of the sheet, so that their numbers are those that the user sees."""
        sheet = self._book.get_sheet_by_name(name)
        last_row, last_column = sheet.end or (0, 0)
        check_line_count(last_row)
        check_size(last_row * (last_column + 1), MAX_CELLS, "cells")
        return sheet.to_python(skip_empty_area=False)
