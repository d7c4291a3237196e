"""Edits of a day on the clock, and what the other edits do to its times, windows and breaks."""

import json
import math

import numpy as np
import pytest

import pctsp
from pctsp import Edit, InputError, edited
from pctsp.analysis.editing.edits import EditedInstance
from pctsp.analysis.editing.history import History
from pctsp.analysis.editing.replay import replayed
from pctsp.analysis.questions import Question, budget_steps, budget_text, edits_to_ask
from pctsp.notebook.views.differences import differences
from pctsp.plots.trade_off import trade_off_chart
from tests.analysis.days import DAY, FARM, HOME, HOURS, INN, MILL, MONDAY, PLACES, SHOP, TUESDAY, best_prize

LUNCH = [(12, 13.5, 0.5)]
TIMES = DAY.replace(times=DAY.costs / 10)

DESCRIBED = [
    (Edit.day("9:15", "5pm"), "a day from 09:15 to 17:00", {"start_time": 9.25, "budget": 7.75}),
    (Edit.day(7), "a day from 07:00 with no fixed end", {"start_time": 7, "budget": None}),
    (Edit.day("22:00", "02:00"), "a day from 22:00 to 02:00 (+1 day)", {"start_time": 22, "budget": 4}),
    (Edit.budget(9), "end the day at 17:30 instead of 16:30", {"start_time": 8.5, "budget": 9}),
    (Edit.date(TUESDAY), "go on Tuesday 2 March 2027", {"windows": DAY.windows | {FARM: ((9, 16.5),)}}),
    (Edit.breaks(LUNCH), "a break of 30 min begun between 12:00 and 13:30", {"breaks": tuple(LUNCH)}),
    (Edit.breaks("45 min at 12:30"), "a break of 45 min begun at 12:30", {"breaks": ((12.5, 12.5, 0.75),)}),
    (Edit.breaks([(12, None, 1)]), "a break of 1 h begun from 12:00 on", {"breaks": ((12, math.inf, 1),)}),
    (Edit.breaks(None), "no break", {"breaks": ()}),
    (Edit.hours({INN: "10am-2pm"}), "hours of Inn set to 10:00-14:00", {"windows": DAY.windows | {INN: ((10, 13.5),)}}),
    (Edit.hours(dict.fromkeys(HOURS)), "Mill, Farm and Shop always open", {"windows": None, "hours": None}),
    (
        Edit.windows({MILL: [(9, 10), (15, None)]}),
        "begin the visit to Mill between 09:00 and 10:00 or from 15:00 on",
        {"windows": DAY.windows | {MILL: ((9, 10), (15, math.inf))}, "hours": {FARM: HOURS[FARM], SHOP: HOURS[SHOP]}},
    ),
    (
        Edit.windows({MILL: None, FARM: None, SHOP: []}),
        "other windows for Mill, Farm and Shop",
        {"windows": {SHOP: ()}},
    ),
    (Edit.appointment(INN, "11:00"), "an appointment at Inn at 11:00", {"required": (INN,)}),
    (Edit.appointment(MILL, None), "no appointment at Mill", {"windows": DAY.windows}),
    (Edit.length_unit("min"), "convert lengths to min", {"start_time": 510, "budget": 480}),
    (Edit.depot(MILL), "make Mill the depot, so its hours no longer count", {"depot": MILL}),
]


@pytest.mark.parametrize(("edit", "words", "expected"), DESCRIBED, ids=[words for _, words, _ in DESCRIBED])
def test_an_edit_is_made_described_stored_and_written_as_code(edit, words, expected):
    editing = EditedInstance(DAY, [edit])
    assert editing.descriptions == [words]
    assert {name: getattr(editing.instance(), name) for name in expected} == expected
    assert Edit.from_list(json.loads(json.dumps(edit.to_list(), allow_nan=False))) == edit
    assert eval(edit.code()) == edit


@pytest.mark.parametrize(
    ("instance", "edit", "message"),
    [
        (DAY, Edit.day(17, 9), "would end at 09:00, before its start"),
        (DAY, Edit.day("soon"), "start is 'soon'"),
        (DAY, Edit.date(None), "hours of Mill and Farm depend on the date"),
        (DAY, Edit.hours({INN: "when we like"}), "not understood"),
        (DAY, Edit.hours({HOME: "9-17"}), "The depot, Home, has no opening hours"),
        (DAY, Edit.appointment(HOME, 9), "has no appointment"),
        (DAY, Edit.service(-1), "service time of node"),
        (DAY, Edit.length_unit("km"), "a unit of time"),
        (DAY, Edit("windows", (1,), (9,)), "does not have the nodes and values"),
        (PLACES, Edit.hours({INN: "Mo 9-17"}), "give the date first"),
        (PLACES.replace(units=None), Edit.appointment(INN, "10:00"), "lengths are not times"),
        (pctsp.PriorityInstance([[0, 1], [1, 0]]), Edit.day(9), "for the PCTSP"),
    ],
)
def test_an_edit_that_cannot_be_made_says_why(instance, edit, message):
    with pytest.raises(InputError, match=message):
        edited(instance, [edit])


def test_a_longer_visit_still_ends_by_closing_time_and_other_windows_stay():
    day = edited(DAY, [Edit.appointment(MILL, 10), Edit.service(1.5), Edit.date(TUESDAY)])
    assert day.windows == {MILL: ((10, 10),), FARM: ((9, 15.5),), SHOP: ((14, 15.5),)}
    day = edited(day, [Edit.hours({MILL: "8-13"}), Edit.appointment(MILL, None)])
    assert (day.windows[MILL], day.required) == (((8, 11.5),), ())


def test_a_day_that_passes_midnight_gets_the_next_days_hours():
    assert edited(DAY, [Edit.budget(30)]).windows[FARM] == ((33, 40.5),)
    assert edited(DAY, [Edit.budget(30), Edit.budget(8)]) == DAY
    assert edited(DAY.replace(budget=30), [Edit.date(TUESDAY)]).windows[FARM] == ((9, 16.5),)


def test_a_date_applies_the_hours_that_waited_for_it():
    waiting = PLACES.replace(hours=HOURS, notices=["Opening hours are not applied, for want of a date.", "Other."])
    assert edited(waiting, [Edit.service(1)]).windows is None
    editing = EditedInstance(waiting, [Edit.day(8.5, 16.5), Edit.date(MONDAY)])
    assert (editing.instance(), editing.instance().notices) == (DAY, ("Other.",))
    assert editing.descriptions[1] == "go on Monday 1 March 2027, keeping the opening hours"


def test_a_depot_that_becomes_a_stop_again_has_its_hours_again():
    assert MILL not in edited(DAY, [Edit.depot(MILL), Edit.service(1)]).windows
    assert edited(DAY, [Edit.depot(MILL), Edit.depot(HOME)]) == DAY


def test_windows_hours_and_times_follow_their_nodes():
    day = edited(TIMES, [Edit.remove(MILL), Edit.add("New", [5, 0]), Edit.move(1, [0, 30]), Edit.date(TUESDAY)])
    assert day.windows == {1: ((9, 16.5),), 2: DAY.windows[SHOP]}
    assert np.allclose(day.times, day.costs / 10)


def test_removing_a_stop_keeps_the_time_of_the_way_through_it():
    costs = np.array([[0, 1, np.inf], [1, 0, 1], [np.inf, 1, 0]])
    road = pctsp.Instance(costs, times=costs * 3, shortest_paths=True)
    assert edited(road, [Edit.remove(1)]).length_of([0, 1]) == 12


@pytest.mark.parametrize("day", [DAY, TIMES, DAY.replace(units={"distance": "km"}, speed=1, hours=None)])
def test_other_units_allow_the_same_tours(day):
    day = day.replace(breaks=LUNCH, coordinates=day.coordinates * day.speed / 20)
    in_minutes = Edit.length_unit("min", None if day.shown_units.length_is_time else 1 / 60)
    for edits in ([in_minutes], [Edit.distance_unit("mi")], [Edit.distance_unit("m"), Edit.distance_unit("km")]):
        converted = edited(day, edits)
        scale = converted.budget / day.budget
        for tour in ([0, 1, 4, 3], [0, 3, 1], [0, 2], [0, 1, 3], [0, 4, 1]):
            before, after = pctsp.evaluate(day, tour), pctsp.evaluate(converted, tour)
            assert (after.feasible, after.length) == (before.feasible, pytest.approx(before.length * scale))
    assert edited(edited(DAY, [Edit.length_unit("min")]), [Edit.service(60)]).windows[MILL] == ((540, 660),)


def test_a_speed_says_that_it_changes_no_given_times():
    change = pctsp.what_if(TIMES, [Edit.speed(90)])
    assert "no effect" in EditedInstance(TIMES, [Edit.speed(90)]).descriptions[0]
    assert change.after.objective == change.before.objective == best_prize(TIMES)


def test_another_question_keeps_the_day():
    profit = edited(DAY, edits_to_ask(DAY, Question.PROFIT))
    assert (profit.start_time, profit.budget, profit.windows) == (8.5, 8, DAY.windows)


def test_appointments_stay_required_when_a_plain_tour_gets_a_limit():
    plain = edited(DAY.replace(prizes=0, objective="cost", required=range(5)), [Edit.appointment(INN, 11)])
    assert edited(plain, edits_to_ask(plain, Question.LIMIT)).required == (INN,)


def test_edits_are_replayed_by_name_and_in_the_units_of_another_reading():
    edits = [Edit.day(9, 15), Edit.appointment(INN, "11:00"), Edit.breaks(LUNCH), Edit.hours({FARM: "9-12"})]
    edits.append(Edit.windows({MILL: [(9, 10)], SHOP: [(13, 14), (15, None)]}))
    history, dropped = replayed(History(DAY).do(*edits), edited(DAY, [Edit.remove(MILL), Edit.length_unit("min")]))
    day = history.instance
    assert (day.start_time, day.budget, day.breaks) == (540, 360, ((720, 810, 30),))
    assert day.windows == {1: ((540, 690),), 2: ((780, 840), (900, math.inf)), 3: ((660, 660),)}
    assert dropped == ["other windows for Mill and Shop"]


def test_a_date_that_changes_no_window_is_a_step_all_the_same():
    assert History(DAY).do(Edit.date("2027-03-08")).instance.date == "2027-03-08"


def test_differences_are_told_in_clock_times():
    other = edited(DAY, [Edit.day("09:00", "17:00"), Edit.date(TUESDAY), Edit.breaks(LUNCH)])
    assert set(differences(DAY, other)) == {
        "start time from 08:30 to 09:00",
        "end of the day from 16:30 to 17:00",
        "date from Monday 1 March 2027 to Tuesday 2 March 2027",
        "breaks from none to a break of 30 min begun between 12:00 and 13:30",
        "when the visit to Farm may begin (closed before, between 09:00 and 16:30 now)",
    }
    assert differences(DAY, TIMES) == ["adds a table of travel times"]


def test_the_same_stops_in_reverse_are_another_tour():
    before = edited(PLACES, [Edit.day(8.5, 18), Edit.forbid(SHOP, INN), Edit.windows({MILL: [(9, 9.25)]})])
    change = pctsp.what_if(before, [Edit.windows({MILL: [(17, 17)]})])
    assert (change.before.tour, change.after.tour) == ([0, 1, 2], [0, 2, 1])
    assert "another order" in change.summary


def random_day(seed):
    """Times that differ by direction and break the triangle inequality, with one or two windows a stop."""
    random = np.random.default_rng(seed)
    opens = random.integers(16, 26, (6, 2)) / 2
    return pctsp.Instance(
        coordinates=random.random((6, 2)),
        prizes=[0, *random.integers(1, 50, 5)],
        objective="prize",
        units={"length": "h"},
        times=random.integers(1, 9, (6, 6)) / 4,
        service=0.25,
        start_time=8.5,
        budget=4,
        windows={node: [(time, time + 0.75) for time in opens[node, : 1 + node % 2]] for node in range(1, 6)},
    )


@pytest.mark.parametrize("seed", range(4))
def test_break_even_and_the_curve_agree_with_enumeration(seed):
    day = random_day(seed)
    best = pctsp.solve(day)
    for node in range(1, day.size):
        found = pctsp.break_even(day, node, best=best)
        other = best_prize(day, without=node) if node in best.tour else best_prize(day, within=node)
        assert found.exact
        assert found.cost == (None if other is None else best_prize(day) - other)
    for budget, result in pctsp.trade_off(day, 7):
        assert result.objective == best_prize(day.replace(budget=budget))


def test_a_closed_stop_has_no_break_even():
    assert pctsp.break_even(DAY, FARM).summary.startswith("Farm is closed")
    summary = pctsp.break_even(edited(DAY, [Edit.day("08:30", "10:00")]), INN).summary
    assert summary == "No tour within a day that ends at 10:00 and the stops' hours can reach Inn."


def test_the_slider_and_the_curve_have_round_ends_of_the_day():
    day = edited(DAY, [Edit.day("08:20", "17:00")])
    ends = [budget_text(day, budget) for budget in budget_steps(day)]
    assert (ends[:3], ends[-1]) == (["08:20", "08:30", "09:00"], "24:00")
    axis = trade_off_chart(day, list(pctsp.trade_off(day, 2, up_to=4))).layout.xaxis
    assert dict(zip(axis.ticktext, axis.tickvals, strict=True))["10:00"] == pytest.approx(5 / 3)


def test_the_root_relaxation_refuses_the_clock_by_name():
    with pytest.raises(InputError, match="does not take windows"):
        pctsp.root_relaxation(DAY)


def test_an_experiment_keeps_the_rules_or_names_the_one_refused(tmp_path):
    runs = pctsp.compare([DAY], ["bc", "tabu", "root"], seeds=1, time_limit=5).runs
    assert runs["objective"].to_list() == [best_prize(DAY), None, None]
    assert all("does not take windows" in message for message in runs["message"][1:])
