"""The command's report of a day on the clock."""

import json

import pctsp
from tests.days import DAY


def test_evaluate_lists_the_times_and_marks_what_is_late(command, tmp_path):
    pctsp.write(DAY, tmp_path / "day.json")
    (tmp_path / "tour.txt").write_text("Home > Barn > Mill\n")
    done = command("evaluate", "day.json", "tour.txt")
    assert done.code == 1
    assert "2 12:00 13:00 Mill begin at 10:00 2 h late" in " ".join(done.out.split())
    stops = json.loads(command("evaluate", "day.json", "tour.txt", "--json").out)["schedule"]["stops"]
    assert [(stop["begin"], stop["late"]) for stop in stops] == [(8.5, False), (9, False), (12, True)]
