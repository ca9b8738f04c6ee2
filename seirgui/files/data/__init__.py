"""From a table's columns to a curve, or to observed data."""

from seirgui.files.data.choices import Doubt, Selection
from seirgui.files.data.curves import READINGS, NegativeAges, curve_from, usual_unit
from seirgui.files.data.imported import Imported, import_observed
from seirgui.files.data.rows import ManySeries

__all__ = [
    "READINGS",
    "Doubt",
    "Imported",
    "ManySeries",
    "NegativeAges",
    "Selection",
    "curve_from",
    "import_observed",
    "usual_unit",
]
