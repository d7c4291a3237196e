"""No method keeps time windows, so a table that has them is refused until the user chooses to ignore them."""

import pytest

import pctsp
from pctsp.formats.account import account_of
from tests.formats.helpers import refusal, told, workbook


def table(header, *rows):
    return f"name,x,y,{header}\n" + "".join(f"Stop {at},{at},{at * at},{row}\n" for at, row in enumerate(rows))


@pytest.mark.parametrize(
    "columns",
    [
        ("ready time,due date", "0,400", "38,53"),
        ("ready,due", "0,400", "0,53"),
        ("tw_start,tw_end", "0,400", "38,53"),
        ("Earliest,Latest", ",", "08:00,09:30"),
        ("Opens,Closes", "9.30,17.00", "8.00,12.00"),
        ("Museum opens,Museum closes", "9:00,17:00", "8:00,12:00"),
        ("from,to", "08:00,12:00", "09:00,17:00"),
        ("a,b", "9:00,17:00", "8:00,12:00"),
        ("deadline", "", "120"),
        ("Due", "", "14:00"),
        ("Hours", "closed", "9-17"),
        ("Hours", "", '"8am - 9am, 10:30am - 12:30pm"'),
        ("Horaires", "", "9h-12h30"),
        ("opening_hours", "24/7", "Mo-Fr 08:00-12:00; Sa off"),
        ("When", "", "09:00–17:00"),
        ("Time window", '"[0, 100]"', '"[20, 50]"'),
        ("Delivery slot", "AM", "PM"),
        ("Appointment", "", "2027-03-02 10:00"),
        ("Mon,Tue", "closed,9-17", "10-12,closed"),
    ],
    ids=lambda columns: columns[0],
)
def test_time_windows_are_refused_by_the_names_of_their_columns(columns):
    message = refusal(table(*columns))
    assert ", ".join(map(repr, columns[0].split(","))) in message
    assert "time windows are not supported; leave_out='hours'" in message


@pytest.mark.parametrize(
    "columns",
    [
        ("hours", "0", "1.5"),
        ("hours", "1:30", "0:45"),
        ("Hours", "1-2", "2-3"),
        ("Time needed", "1:00-2:00", "0:30-1:00"),
        ("due", "120.50", "80"),
        ("open,due", "1,120", "0,50"),
        ("Due date", "2027-03-02 00:00:00", "2027-03-05 00:00:00"),
        ("Due date", "46450", "46460"),
        ("deadline", "12 March", "5-7 May"),
        ("windows", "12", "8"),
        ("Appointment", "yes", "no"),
        ("Appointment", "0:30", "1:00"),
        ("Last visit", "2026-03-02 10:00", "2026-03-02 11:00"),
        ("time", "2026-03-02T10:00:00-05:00", "2026-03-02T10:05:00-05:00"),
        ("Arrive,Leave", "9:00,9:30", "10:00,10:20"),
        ("price range", "9.00-17.00", "5-10"),
        ("Opening hours", "24/7", "00:00-24:00"),
    ],
    ids=lambda columns: columns[0],
)
def test_durations_money_and_dates_are_no_time_windows(columns):
    assert list(pctsp.read(table(*columns)).columns) == columns[0].split(",")


def test_ignored_hours_are_named_in_a_notice_and_kept_as_text():
    source = table("Opens,Closes", ",", "10:00,12:00")
    account = account_of(source)
    assert (account.faulty_cell, account.faulty_row) == (None, None)
    (remedy,) = account.remedies
    instance = pctsp.read(source, **remedy.arguments)
    assert "time windows in 'Opens', 'Closes' are ignored" in told(instance)
    assert instance.columns["Closes"] == ("", "12:00")


def test_a_table_that_we_wrote_opens_with_its_hours_as_text(tmp_path):
    instance = pctsp.read(table("Hours", "", "9-17"), leave_out="hours")
    pctsp.write(instance, tmp_path / "trip.csv")
    again = pctsp.read(tmp_path / "trip.csv")
    assert again == instance
    assert "time windows in 'Hours' are only text" in told(again)


def test_hours_beside_a_matrix_or_on_another_sheet_are_refused_too():
    assert "'Hours' holds time windows" in refusal("Shop,Hours,A,B,C\nA,,0,4,6\nB,9-17,4,0,7\nC,9-12,6,7,0\n")
    stops = [["name", "x", "y"], ["A", 0, 0], ["B", 1, 1]]
    book = workbook(stops=stops, open=[["name", "opens", "closes"], ["B", "9:00", "12:00"]])
    assert "sheet 'open', cell B1: the columns 'opens', 'closes'" in refusal(book)
    assert "are ignored" in told(pctsp.read(book, leave_out="hours"))
