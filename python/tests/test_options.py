"""What is sent for an option, and what is read of an answer."""

import datetime

import cayleyd
from cayleyd import _values


def test_an_effort_is_a_time_and_no_time_is_sent_by_default():
    given = {"time": None, "method": "meet", "effort": datetime.timedelta(milliseconds=50)}
    assert _values.options(given) == {"method": "meet", "effort": "0.050000000s"}


def test_an_estimate_and_a_hint_are_optional():
    result = cayleyd.solve("lrx", [1, 0, 2])
    result.data.update(typical_distance=15, hint="prepare")
    assert (result.typical_distance, result.hint) == (15, "prepare")
    del result.data["typical_distance"], result.data["hint"]
    assert (result.typical_distance, result.hint) == (None, "")
