"""What typing into the fields of a day does, on the page and in the notebook's instance cell alike."""

import math

import pytest

import pctsp
from pctsp import InputError, edited
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.replay import replayed
from pctsp.analysis.editing.sheet import cell_edits, text_sheet
from pctsp.analysis.facts import hours_warning, instance_figures
from pctsp.analysis.form import input_edits, inputs
from pctsp.analysis.unit_edits import length_unit_edits
from tests.analysis.days import DAY, FARM, HOURS, INN, MILL, PLACES, SHOP, TUESDAY

UNTIMED = PLACES.replace(units={"distance": "km"}, speed=1, service=0, budget=None)
ABSTRACT = PLACES.replace(units=None, speed=1, start_time=5, budget=100, windows={MILL: [(10, 20), (40, None)]})


def typed(instance, **texts):
    history = History(instance)
    for name, text in texts.items():
        history = history.set_up(*input_edits(history.instance, name, text))
    return history.instance


def shown(instance):
    return {name: each.text for name, each in inputs(instance).items() if each.is_prominent}


def test_places_on_a_map_are_put_on_the_clock_and_taken_off_again():
    assert "start_time" not in shown(UNTIMED)
    assert "start_time" not in inputs(UNTIMED.replace(units=None))
    day = typed(UNTIMED, start_time="8.30", day_end="5", speed="cycle", breaks="30 min between 12 and 13:30")
    assert (day.start_time, day.budget, day.speed, day.breaks) == (8.5, 8.5, 15, ((12, 13.5, 0.5),))
    assert shown(day) == {
        "start_time": "08:30",
        "day_end": "17:00",
        "date": "",
        "breaks": "30 min between 12:00 and 13:30",
        "service": "",
        "speed": "15",
    }
    with pytest.raises(InputError, match="needs a start, because there is a break"):
        typed(day, start_time="")
    assert shown(typed(day, breaks="", start_time=""))["budget"] == "8 h 30 min"


def test_the_start_keeps_the_end_on_the_clock_and_the_length_off_it():
    assert shown(typed(DAY, start_time="10:10"))["day_end"] == "16:30"
    assert shown(typed(PLACES, start_time="10:10"))["day_end"] == "18:10"
    assert typed(ABSTRACT, start_time="25").budget == 80
    with pytest.raises(InputError, match="Change its end first"):
        typed(DAY, start_time="18:00")


@pytest.mark.parametrize(
    ("text", "end"), [("17:20", "17:20"), ("5:20", "17:20"), ("02:00", "02:00 (+1 day)"), ("24:00", "24:00"), ("", "")]
)
def test_the_end_reads_back_as_it_is_shown(text, end):
    day = typed(DAY, day_end=text)
    assert shown(day)["day_end"] == end
    assert typed(day, day_end=end) == day


@pytest.mark.parametrize("text", ["2027-03-02", "Mon 2027-03-02", "tue", "2.3.2027", "2 March 2027", "March 2, 2027"])
def test_a_date_is_typed_in_any_clear_way(text):
    assert typed(DAY, date=text).date == TUESDAY


@pytest.mark.parametrize("text", ["02/03/2027", "2027-02-30", "soon"])
def test_an_unclear_date_is_refused(text):
    with pytest.raises(InputError, match="year, month and day"):
        typed(DAY, date=text)


def test_the_warning_names_what_the_hours_still_lack():
    waiting = PLACES.replace(hours=HOURS)
    assert hours_warning(waiting).endswith("give the time at which the day starts and the date.")
    assert "Mill and Farm are ignored" in hours_warning(typed(waiting, start_time="08:30"))
    assert typed(waiting, start_time="08:30", date="2027-03-01") == DAY
    assert hours_warning(typed(waiting, date="Friday")) == hours_warning(DAY) == ""


def test_a_day_on_the_clock_stays_in_a_unit_of_time():
    in_minutes = edited(DAY, length_unit_edits(DAY, "min"))
    assert (shown(in_minutes)["day_end"], in_minutes.windows[MILL]) == ("16:30", ((540, 690),))
    for refused in (lambda: length_unit_edits(DAY, "km"), lambda: typed(DAY, speed="")):
        with pytest.raises(InputError, match="on the clock"):
            refused()


def test_a_speed_converts_windows_that_were_distances():
    timed = typed(ABSTRACT, speed="10 km/h")
    assert (timed.start_time, timed.budget, timed.windows) == (0.5, 10, {MILL: ((1, 2), (4, math.inf))})


def test_that_conversion_is_replayed_at_the_same_speed():
    history = History(ABSTRACT).do(*input_edits(ABSTRACT, "speed", "10 km/h"))
    assert replayed(history, ABSTRACT.replace(prizes=1)).history.instance == history.instance.replace(prizes=1)


def test_given_times_have_no_speed():
    day = DAY.replace(times=DAY.costs)
    assert "speed" not in inputs(day)
    assert "Speed" not in instance_figures(day)
    with pytest.raises(InputError, match="no effect"):
        typed(day, speed="30")


@pytest.mark.parametrize("day", [DAY, ABSTRACT])
def test_the_table_reads_what_it_shows(day):
    day = edited(day, [pctsp.Edit.appointment(INN, 11), pctsp.Edit.windows({SHOP: [(9, 9.5), (15, None)], FARM: []})])
    sheet = text_sheet(day)
    cells = {(node, column): sheet[column][node] for node in range(day.size) for column in ("Hours", "Appointment")}
    assert edited(day.replace(windows=None, required=()), cell_edits(day, cells)) == day
    assert sheet["Hours"][SHOP] == ("begin 09:00-09:30; 15:00-" if day.hours else "9-9.5; 15-")
