"""Times of day, breaks and opening hours as people write them."""

import datetime
import math
import random

import pytest

from pctsp import InputError
from pctsp.formats.hours.opening import depends_on_date, normalised_hours, windows_of
from pctsp.formats.hours.typed import breaks_text, clock_time, exact_clock_text, typed_breaks
from pctsp.formats.hours.week import Week

SPELLINGS = {
    "09:00-17:00": ["9-5", "9.00–17.00", "9am to 5pm", "9 a.m. - 5 p.m.", "9a-5p", "0900-1700", "9h à 17h", "9-5pm"],
    "09:00-12:00,14:00-17:00": ["9-12, 2-5", "09:00-12:00; 14:00-17:00", "9-17 (closed 12-14)", "9h-12h et 14h-17h"],
    "Mo-Fr 09:00-17:00": [
        *("Mon-Fri 9-5", "9-5 Mon-Fri", "Weekdays: 9am-5pm", "Monday to Friday, 9:00-17:00", "L-V 9:00 a 17:00"),
        *("du lundi au vendredi de 9h à 17h", "Mo.-Fr. 9-17 Uhr, Sa geschlossen", "ma t/m vr 09.00-17.00"),
        *("seg a sex 9h às 17h", "lun-ven dalle 9 alle 17", "daily except weekends 9-17", "Mon-Fri 9-17 closed Sun"),
    ],
    "Mo-Tu,Th-Fr 09:00-17:00; We 09:00-12:00": ["Mon-Fri 9-17, Wed 9-12", "Mo-Fr 09:00-17:00; We 09:00-12:00"],
    "Mo 09:00-17:00; We 00:00-24:00": ["Monday: 9:00 AM – 5:00 PM\nTuesday: Closed\nWednesday: Open 24 hours"],
    "Fr 18:00-02:00, Sa 10:00-14:00": ["Fri 6pm-2am; Sat 10-2"],
    "12:00-24:00": ["noon to midnight", "from 12", "12:00-00:00", "12:00-23:59"],
    "24/7": ["24h", "24 hours", "always open", "00:00-24:00", "0-24"],
    "closed": ["Closed", "off", "fermé", "geschlossen"],
    "Apr-Oct Mo-Fr 10:00-18:00; PH off": [],
}


@pytest.mark.parametrize(("expected", "spellings"), SPELLINGS.items())
def test_spellings_of_opening_hours(expected, spellings):
    for text in [expected, *spellings]:
        assert normalised_hours(text) == expected, text


@pytest.mark.parametrize(
    "text",
    [
        "",
        "by appointment",
        '"call us"',
        "10:00",
        "2027",
        "9-17 Sat 9-12",
        "25:00-26:00",
        "9-17 in summer",
        "Ma-Do 9-12",
    ],
)
def test_what_is_not_understood_never_counts_as_open(text):
    with pytest.raises(InputError, match="not understood"):
        normalised_hours(text)


def test_the_windows_of_any_week_agree_with_a_check_of_each_half_hour():
    generator, monday = random.Random(1), datetime.date(2027, 3, 1)
    for _ in range(150):
        starts = [generator.sample(range(48), generator.randrange(3)) for _ in range(7)]
        days = [[(start, start + generator.randrange(1, 12)) for start in own] for own in starts]
        hours = normalised_hours(Week.of([(1800 * a, 1800 * b) for a, b in day] for day in days).text)
        open_slots = {(48 * day + slot) % 336 for day, own in enumerate(days) for a, b in own for slot in range(a, b)}
        for day in range(7):
            windows = windows_of(hours, str(monday + datetime.timedelta(day)), 30, "min")
            may_begin = [any(first <= 30 * slot <= last for first, last in windows) for slot in range(48)]
            assert may_begin == [48 * day + slot in open_slots for slot in range(48)], (hours, day)


def test_hours_that_differ_by_day_need_a_date():
    assert [depends_on_date(text) for text in ("09:00-17:00; PH off", "Mo 09:00-17:00", "Jan off")] == [0, 1, 1]
    assert windows_of("09:00-17:00", None, 20, "min") == [(540, 1000)]
    assert windows_of("Mo[1] 09:00-17:00", "2027-03-08", 0, "h") == []
    with pytest.raises(InputError, match="give a date"):
        windows_of("Mo 09:00-17:00", None, 0, "h")


def test_times_of_day():
    for given in ("08:30", "8:30 am", "8h30", "8.30", "0830", "510", 510, datetime.time(8, 30)):
        assert clock_time(given, "min") == 510, given
    assert [clock_time(text, "h") for text in ("8.5", "12am", "12 pm", "01:15 (+1 day)")] == [8.5, 0, 12, 25.25]
    for text, unit in (("soon", "h"), ("8:75", "h"), ("08:30", "km"), (-1, "h")):
        with pytest.raises(InputError):
            clock_time(text, unit)


def test_breaks():
    for given in ("30 min between 12:00 and 13:30", "Lunch: 12-1:30 (30 min)", ("12:00", "13:30", "30 min")):
        assert typed_breaks(given, "min") == typed_breaks([(720, 810, 30)], "min") == [(720, 810, 30)]
    assert typed_breaks("12:30-13:15; 15 min from 16:00 on", "h") == [(12.5, 12.5, 0.75), (16, math.inf, 0.25)]
    for text in ("lunch", "30 between 12:00 and 13:00", "30 min between 14:00 and 13:00"):
        with pytest.raises(InputError):
            typed_breaks(text, "h")


@pytest.mark.parametrize("unit", ["h", "min", "s", "km", ""])
def test_written_times_read_back_exactly(unit):
    for time in (0, 8, 8.3, 8.25, 1 / 3, 23.999, 510, 1430, 1e-7, 1e9):
        assert clock_time(exact_clock_text(time, unit), unit) == time
        assert typed_breaks(breaks_text([(time, time + 1, time)], unit), unit) == [(time, time + 1, time)]
