import math

from seirgui.scenario.interventions import Campaign
from seirgui.ui.widgets.quantity_row import QuantityRow


def test_a_word_in_place_of_a_number_has_no_unit(theme):
    row = QuantityRow(Campaign.quantities[-1], "day", compact=True)
    row.show_value(math.inf)
    assert (row.field.text(), row.unit.text()) == ("once", "")
    row.show_value(30)
    assert (row.field.text(), row.unit.text()) == ("30", "days")
