from dataclasses import replace

import sojourn
from sojourn.editing.templates import TEMPLATES
from sojourn.present.checking import reading_table


def test_the_profit_is_read_before_the_measures_that_it_is_made_of():
    measures = {"outages": "failure_frequency", "profit": "9*availability - outages"}
    model = replace(TEMPLATES["standby"].model, measures=measures)
    table, *_ = reading_table(model, sojourn.solve(model), None)
    assert [row[0] for row in table.rows[2:5]] == ["Unavailability", "profit", "outages"]
