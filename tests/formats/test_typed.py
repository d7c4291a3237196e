import pytest

from pctsp import InputError
from pctsp.formats.typed import typed_length, typed_number


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("0,85", 0.85),
        ("0,850", 0.85),
        ("120,50", 120.5),
        ("1.234,5", 1234.5),
        ("1,234.5", 1234.5),
        ("1 250", 1250),
        ("1,250,000", 1_250_000),
        ("48.296", 48.296),
        (" € 40 ", 40),
        ("−3,5", -3.5),
        ("1e6", 1e6),
        (7, 7),
    ],
)
def test_a_typed_number_means_what_its_writer_meant(text, value):
    assert typed_number(text) == value


@pytest.mark.parametrize("text", ["1,250", "1.250"])
def test_a_number_with_two_readings_names_both(text):
    with pytest.raises(InputError, match=r"The rate is .* may be 1250 or 1\.25;"):
        typed_number(text, "The rate")
    assert {typed_number(text, decimal=mark) for mark in ".,"} == {1.25, 1250}


@pytest.mark.parametrize("text", ["", "abc", "1,2,3", "nan", "1e999"])
def test_what_is_no_number_is_refused(text):
    with pytest.raises(InputError, match="The rate is"):
        typed_number(text, "The rate")


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("8 h", "h", 8),
        ("20 min", "h", 1 / 3),
        ("20m", "min", 20),
        ("1:30", "h", 1.5),
        ("1h30", "min", 90),
        ("1 hour 10 mins", "minutes", 70),
        ("1,5 Std.", "min", 90),
        ("PT1H30M", "s", 5400),
        ("1 500 m", "km", 1.5),
        ("7,5", "h", 7.5),
    ],
)
def test_a_typed_length_is_turned_into_the_unit_of_the_field(text, unit, value):
    assert typed_length(text, unit=unit) == value


def test_a_time_is_no_distance():
    with pytest.raises(InputError, match="The budget is '8 h', but it is measured in km"):
        typed_length("8 h", "The budget", "km")
