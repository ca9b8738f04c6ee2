from itertools import combinations

import pytest
from PySide6.QtCore import QRectF
from PySide6.QtGui import QImage, QPainter

from seirgui.charts.common.chart import Axis
from seirgui.charts.epidemic.timeline import timeline_chart
from seirgui.scenario.interventions import Restriction
from seirgui.ui.plot.layers import LayerPainter
from tests.support import scenario


@pytest.mark.parametrize(("bars", "least_shown"), [(2, 2), (3, 3), (7, 3)])
def test_the_labels_of_narrow_bars_do_not_overlap(theme, bars, least_shown):
    narrow = scenario()
    for n in range(bars):
        narrow = narrow.with_table(Restriction(start=20 + 8 * n, reduction=0.5, duration=5))
    chart = timeline_chart(narrow, Axis("t", (0.0, 300.0)), [])
    image = QImage(400, 54, QImage.Format.Format_RGB32)  # the lowest that a timeline gets
    with QPainter(image) as painter:
        layers = LayerPainter(painter, chart, QRectF(image.rect()), theme, draft=False)
        layers.paint(chart.layers)
    letters = [place.adjusted(2, 2, -2, -2) for place in layers.label_places]
    assert len(letters) >= least_shown
    assert all(QRectF(image.rect()).contains(each) for each in letters)
    assert not any(first.intersects(second) for first, second in combinations(letters, 2))
