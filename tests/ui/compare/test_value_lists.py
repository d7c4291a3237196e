import pytest

import pctsp
from pctsp.problem.options import Option
from pctsp.ui.compare.value_lists import typed_values

SIZE = Option("size", 1, "", 1, 6000)
RATE = Option("rate", 0.5, "")
KIND = Option("kind", "a", "", choices=("a", "b"))


@pytest.mark.parametrize(
    ("text", "option", "values"),
    [
        ("20, 50, 100,", SIZE, [20, 50, 100]),
        ("20,50,20", SIZE, [20, 50]),
        ("0,85; 120,50", RATE, [0.85, 120.5]),
        ("0,1, 0,25", RATE, [0.1, 0.25]),
        ("0.1,0.25", RATE, [0.1, 0.25]),
        ("b,a", KIND, ["b", "a"]),
    ],
)
def test_values_mean_what_their_writer_meant(text, option, values):
    assert typed_values(text, option) == values


@pytest.mark.parametrize(("text", "message"), [("1,500", "1500 or 1, 500"), ("1.500", "1500 or 1.5"), ("2.5", "whole")])
def test_a_doubtful_size_is_refused(text, message):
    with pytest.raises(pctsp.InputError, match=message):
        typed_values(text, SIZE)
