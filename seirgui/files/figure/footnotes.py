"""The caveats and notices that an exported figure prints under its panels."""

import logging
import string
from collections.abc import Sequence

from seirgui.charts.common.chart import Chart

LINE_SPACING = 1.25  # in font sizes

# For notes that have no place in the file. Unless logging is set up, Python prints them on stderr.
CAVEAT_LOG = logging.getLogger("seirgui.caveats")


def caveats_of(chart: Chart) -> list[str]:
    """List what a reader must be told about a chart: its caveat, and then its notice."""
    texts = [chart.caveat, chart.notice.text if chart.notice else ""]
    return list(dict.fromkeys(text for text in texts if text))


def footnotes(charts: Sequence[Chart]) -> list[str]:
    """List each caveat once. With several panels, it begins with the letters of its panels."""
    if len(charts) == 1:
        return caveats_of(charts[0])
    letters_by_text: dict[str, list[str]] = {}
    for letter, chart in zip(string.ascii_lowercase, charts, strict=False):
        for text in caveats_of(chart):
            letters_by_text.setdefault(text, []).append(letter)
    return [f"({', '.join(letters)}) {text}" for text, letters in letters_by_text.items()]
