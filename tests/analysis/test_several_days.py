"""Edits of a trip of several days, and of one that is under way, against cases worked by hand and enumeration."""

import json

import pytest

import pctsp
from pctsp import Edit, InputError, edited
from pctsp.analysis.change import compare
from pctsp.analysis.day_matching import in_order_of
from pctsp.analysis.editing.edits import EditedInstance, start_tour
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.replay import replayed
from pctsp.analysis.form import input_edits, inputs
from pctsp.analysis.typed_day import appointment_texts, hours_texts, present_time, stop_time_edits
from pctsp.analysis.under_way import arrival_edit, breaks_behind, earned, ways_on
from pctsp.notebook.views.differences import differences
from pctsp.problem.evaluation import result_fields
from pctsp.problem.result import Result, Status, StopReason
from tests.analysis.days import DAY, FARM, HOME, HOURS, INN, MILL, PLACES, SHOP, TUESDAY
from tests.analysis.trips import TRIP, WEDNESDAY, best_trip_prize

ALIKE = PLACES.replace(days=3)  # its days are interchangeable
MORNING = ((9, 11.5),)


def windows(instance, node):
    return [instance.windows_on(day).get(node) for day in range(instance.days)]


def result_of(instance, tour):
    fields = result_fields(instance, tour, pctsp.evaluate(instance, tour))
    return Result(tour=tour, **fields, seconds=0, bound=None, status=Status.FEASIBLE, stop_reason=StopReason.FINISHED)


def test_each_day_gets_the_windows_of_its_date():
    assert windows(TRIP, FARM) == [(), ((9, 16.5),), ()]
    later = edited(TRIP, [Edit.date("2027-03-05"), Edit.service({MILL: 1}), Edit.days(4)])
    assert windows(later, MILL) == [((9, 11),), (), (), ((9, 11),)]
    assert edited(TRIP, [Edit.days(1), Edit.budget(8)]) == DAY
    assert windows(edited(TRIP, [Edit.length_unit("min")]), FARM) == [(), ((540, 990),), ()]
    assert windows(edited(TRIP, [Edit.depot(FARM), Edit.depot(HOME)]), FARM) == windows(TRIP, FARM)


def test_windows_that_were_given_day_by_day_are_not_guessed_for_a_further_day():
    given = PLACES.replace(days=2, windows=[{MILL: [(1, 2)]}, {MILL: [(3, 4)]}])
    with pytest.raises(InputError, match="Mill differ from day to day"):
        edited(given, [Edit.days(3)])
    assert edited(given, [Edit.days(1)]).windows == {MILL: ((1, 2),)}
    assert windows(edited(given, [Edit.pin(MILL, 1)]), MILL) == [(), ((3, 4),)]


@pytest.mark.parametrize("trip", [TRIP, ALIKE, ALIKE.replace(units={}, windows={MILL: [(1, 2)]})])
def test_a_pin_closes_the_other_days_and_can_be_moved_and_taken_back(trip):
    usual = windows(trip, MILL)[0]
    pinned = edited(trip, [Edit.pin(MILL, 0), Edit.pin(MILL, 2), Edit.days(4)])
    assert (windows(pinned, MILL), pinned.required) == ([(), (), usual, ()], (MILL,))
    freed = edited(pinned, [Edit.days(3), Edit.pin(MILL, None)])
    assert (freed, freed.hours) == (trip, trip.hours)


def test_a_pin_and_an_appointment_keep_their_date():
    booked = edited(TRIP, [Edit.appointment(INN, "10:30"), Edit.pin(INN, WEDNESDAY), Edit.pin(MILL, 1)])
    assert windows(booked, INN) == [(), (), ((10.5, 10.5),)]
    later = edited(booked, [Edit.date(TUESDAY), Edit.hours({MILL: "10:00-12:00"})])
    assert (windows(later, INN), windows(later, MILL)) == ([(), ((10.5, 10.5),), ()], [((10, 11.5),), (), ()])

    shorter = EditedInstance(booked, [Edit.days(2)])
    assert shorter.descriptions == ["2 days instead of 3, without Inn, booked for another day"]
    assert shorter.instance().required == (MILL,)
    assert edited(shorter.instance(), [Edit.days(3)]) == booked
    assert edited(booked, [Edit.appointment(INN, None), Edit.pin(MILL, None)]) == TRIP
    assert windows(edited(booked, [Edit.pin(INN, None)]), INN) == [((10.5, 10.5),)] * 3


@pytest.mark.parametrize(
    ("edits", "message"),
    [
        ([Edit.pin(FARM, 0)], "On Monday 1 March, Farm is closed"),
        ([Edit.pin(MILL, 3)], "the days run from 0 to 2"),
        ([Edit.pin(MILL, "2027-03-04")], "not a day of the trip"),
        ([Edit.pin(HOME, 1)], "Every day begins or ends at Home"),
        ([Edit.days(2.5)], "whole number"),
        ([Edit.done([MILL, HOME]), Edit.pin(INN, 0)], "has left Monday 1 March behind"),
        ([Edit.done([MILL, HOME]), Edit.days(1)], "has reached Tuesday 2 March"),
        ([Edit.done([MILL, HOME]), Edit.end("any")], "its end cannot change"),
        ([Edit.done([MILL]), Edit.depot(INN)], "its start cannot change"),
        ([Edit.done([MILL]), Edit.forbid(MILL)], "has been visited"),
        ([Edit.done([MILL]), Edit.remove(MILL)], "cannot be removed"),
        ([Edit.done([MILL], "08:00")], "before the day starts"),
    ],
)
def test_an_edit_that_cannot_hold_says_why(edits, message):
    with pytest.raises(InputError, match=message):
        edited(TRIP, edits)


def test_the_stops_made_replace_the_earlier_ones():
    going = edited(TRIP, [Edit.forbid(FARM), Edit.done([INN]), Edit.done([HOME, MILL, FARM], "11:20")])
    assert (going.done, going.now, going.forbidden) == ((MILL, FARM), pytest.approx(11 + 1 / 3), ())
    assert going == edited(TRIP, [Edit.done([MILL, FARM], going.now)])
    assert edited(going, [Edit.done([])]) == TRIP
    assert edited(going, [Edit.length_unit("min")]).now == pytest.approx(680)
    assert edited(TRIP, [Edit.done([HOME, HOME, FARM])]).today == 1
    assert edited(TRIP, [Edit.done([SHOP]), Edit.remove(MILL)]).done == (SHOP - 1,)


@pytest.mark.parametrize(
    ("edit", "words", "difference"),
    [
        (Edit.days(2), "2 days instead of 3", "days from 3 to 2"),
        (Edit.pin(MILL, TUESDAY), "pin Mill to Tuesday 2 March", "only between 09:00 and 11:30 on day 2 now"),
        (Edit.pin(MILL, None), "let Mill take any day", ""),
        (Edit.done([MILL], 10), "go on from Mill on Monday 1 March at 10:00, with 1 stop made", "from none to 1 stop"),
        (Edit.done([]), "no stop made yet", ""),
        (Edit.limit("at most 1 stop a day"), "limit on stops (at most 1 a day)", "at most 1 a day"),
    ],
)
def test_an_edit_has_words_code_and_a_stored_form(edit, words, difference):
    assert EditedInstance(TRIP, [edit]).descriptions == [words]
    assert difference in "; ".join(differences(TRIP, edited(TRIP, [edit])))
    assert eval(edit.code(), {"pctsp": pctsp}) == edit == Edit.from_list(json.loads(json.dumps(edit.to_list())))


def test_a_limit_for_each_day_stands_beside_one_for_the_trip():
    limited = edited(TRIP, [Edit.limit("at most 3 stops"), Edit.limit("at most 1 stop a day")])
    assert [(limit.most, limit.per_day) for limit in limited.limits] == [(3, False), (1, True)]


def test_the_edits_are_carried_to_a_reading_in_minutes_with_other_rows():
    history = History(TRIP).do(Edit.pin(INN, 2)).do(Edit.done([HOME, FARM, HOME], 9.25))
    other = edited(TRIP, [Edit.remove(MILL), Edit.length_unit("min")])
    carried, dropped = replayed(history, other)
    assert (carried.instance.done, carried.instance.now, dropped) == ((FARM - 1, HOME), 555, [])
    assert windows(carried.instance, INN - 1) == [(), (), None]


@pytest.mark.parametrize(
    ("edits", "start"),
    [
        ([Edit.days(2)], [0, MILL, 0, FARM, SHOP]),
        ([Edit.days(1)], [0, MILL]),
        ([Edit.remove(MILL)], [0, 0, FARM - 1, SHOP - 1, 0, INN - 1]),
        ([Edit.end(INN)], [0, MILL, INN, 0, FARM, SHOP, INN, 0, INN]),
        ([Edit.depot(FARM)], [FARM, MILL, FARM, SHOP, FARM, INN]),
        ([Edit.done([INN, HOME, SHOP])], [0, INN, 0, SHOP, FARM, 0]),
    ],
)
def test_an_old_tour_becomes_a_start_of_the_right_form(edits, start):
    old, editing = [0, MILL, 0, FARM, SHOP, 0, INN], EditedInstance(ALIKE, edits)
    after = editing.instance()
    assert start_tour(editing, after, old) == start
    assert compare(ALIKE, result_of(ALIKE, old), after, result_of(after, start), editing.origins, edits).summary


def test_days_that_only_change_places_are_no_moves():
    def moves(instance, new):
        old = result_of(instance, [0, MILL, FARM, 0, SHOP, 0, INN])
        return compare(instance, old, instance, result_of(instance, new), list(range(5)))

    swapped = [0, INN, 0, MILL, FARM, 0, SHOP]
    assert moves(ALIKE, swapped).nodes_moved == {}
    assert moves(TRIP, swapped).nodes_moved == {MILL: 1, FARM: 1, SHOP: 2}  # Monday has Wednesday's hours
    assert moves(ALIKE, [0, INN, SHOP, 0, MILL, FARM, 0]).summary.startswith("The tour moves Inn to day 1")
    earlier = [0, MILL, 0, SHOP, 0, INN]
    assert in_order_of(ALIKE, result_of(ALIKE, swapped), earlier).tour == [0, MILL, FARM, 0, SHOP, 0, INN]
    assert in_order_of(TRIP, result_of(TRIP, swapped), earlier).tour == [0, SHOP, 0, MILL, FARM, 0, INN]


def test_days_are_typed_as_a_number_or_as_two_dates():
    base = PLACES.replace(hours=HOURS, start_time=8.5, budget=4.5)
    for text in ("2027-03-01 to Wednesday", "1 March 2027 – 3 March 2027", "2027-03-01 - 2027-03-03"):
        assert edited(base, input_edits(base, "date", text)) == TRIP
    assert edited(TRIP, input_edits(TRIP, "date", "Fri-Mon")).days == 4
    assert edited(TRIP, input_edits(TRIP, "days", "")).days == 1
    assert (inputs(TRIP)["days"].is_prominent, inputs(DAY)["days"].is_prominent) == (True, False)
    assert "now" not in inputs(TRIP)
    with pytest.raises(InputError, match="set Days to 2"):
        input_edits(PLACES, "budget", "2 days")


@pytest.mark.parametrize(
    ("typed", "shown"),
    [("tue 10am", "Tue 10:00"), ("day 3 at 9:30", "Wed 09:30"), ("2027-03-02", "Tue"), ("10:00", "10:00")],
)
def test_an_appointment_is_typed_with_its_day(typed, shown):
    booked = edited(TRIP, stop_time_edits(TRIP, {}, {MILL: typed}))
    assert (appointment_texts(booked)[MILL], hours_texts(booked)[MILL]) == (shown, HOURS[MILL])
    assert edited(booked, stop_time_edits(booked, {}, {MILL: shown})) == booked
    assert edited(booked, stop_time_edits(booked, {}, {MILL: ""})) == TRIP


def test_an_arrival_keeps_the_stops_made_and_leaves_out_those_passed_over():
    going = edited(DAY, [Edit.done([MILL])])
    after = edited(going, [arrival_edit(going, [HOME, MILL, FARM, SHOP], "2:30", passed_over=[MILL, FARM])])
    assert (after.done, after.now, earned(after)) == ((MILL, SHOP), 14.5, 50)
    delayed = edited(DAY, [Edit.done([MILL], 11)])
    assert edited(delayed, [arrival_edit(delayed, [HOME, MILL, INN], "")]).now == 13  # 90 minutes away, and the visit
    assert present_time(DAY, "8:15") == 8.25  # which is refused as too early, and not taken for the evening


def test_a_break_is_behind_once_it_fitted_among_the_stops_or_its_time_has_passed():
    day = edited(DAY, [Edit.breaks("30 min between 11:00 and 13:30")])
    # Without a break the Inn is left at 11:30, and with one at 12:00.
    taken = [bool(breaks_behind(edited(day, [Edit.done([MILL, INN], now)]))) for now in (11.5, 11.9, 12, 14)]
    assert taken == [False, False, True, True]


def test_a_late_traveller_is_offered_a_way_on():
    trip = edited(TRIP, [Edit.appointment(SHOP, "11:00"), Edit.pin(SHOP, 0), Edit.done([MILL], "12:45")])
    (late,) = ways_on(trip)
    assert late.obstacle == "Even with no further stop, today ends at 13:15, and it was to end by 13:00."
    trip = edited(trip, late.edits)
    (missed,) = ways_on(trip)
    assert missed.obstacle == "The appointment at Shop on Monday 1 March at 11:00 can no longer be kept."
    assert best_trip_prize(trip) is None
    assert best_trip_prize(edited(trip, missed.edits)) == 110

    last_day = edited(DAY, [Edit.done([INN], "16:00")])
    assert edited(last_day, ways_on(last_day)[0].edits).budget == 9.5


@pytest.mark.parametrize(
    "edits", [[Edit.budget(8)], [Edit.pin(INN, 1)], [Edit.budget(7.5), Edit.done([MILL, HOME, FARM], "12:00")]]
)
def test_what_if_and_break_even_agree_with_enumeration(edits):
    change = pctsp.what_if(TRIP, edits)
    trip, best = change.instance, best_trip_prize(change.instance)
    assert (change.before.objective, change.after.objective) == (best_trip_prize(TRIP), best)
    for node in sorted({MILL, FARM, SHOP, INN} - set(trip.done)):
        found = pctsp.break_even(trip, node, best=change.after)
        other = best_trip_prize(trip, without=node) if found.chosen else best_trip_prize(trip, within=node)
        assert (found.cost, found.exact) == (None if other is None else best - other, True)


def test_the_curves_agree_with_enumeration():
    by_days = [(days, result.prize) for days, result in pctsp.trade_off(TRIP, over="days")]
    assert by_days == [(days, best_trip_prize(edited(TRIP, [Edit.days(days)]))) for days in range(1, 6)]
    assert [prize for _, prize in by_days[:2]] == [80, 110]
    pinned = edited(TRIP, [Edit.pin(MILL, 1)])
    assert [days for days, _ in pctsp.trade_off(pinned, over="days", up_to=3)] == [2, 3]
    for budget, result in pctsp.trade_off(TRIP, 4):
        assert result.prize == best_trip_prize(edited(TRIP, [Edit.budget(budget)]))
