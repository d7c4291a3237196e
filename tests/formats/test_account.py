"""The account of what was understood, in Python and from `pctsp info`."""

import pytest
from typer.testing import CliRunner

import pctsp
from pctsp.cli import app
from pctsp.formats.account import account_of

TOWNS = """town,lat,lon,Revenue (€),Stay (min)
Bonn,50.74,7.10,0,
Köln,50.94,6.96,40,45
Lost,0,0,5,10
Aachen,50.78,6.08,30,90
"""


def test_the_account_gives_the_kind_the_nodes_the_depot_the_units_and_the_question():
    account = account_of(TOWNS, budget="8 h", speed=60, end="Aachen", cost_per_unit=0.8, leave_out="zero")
    assert account.facts() == {
        "Read as": "a table of nodes",
        "Nodes": "3",
        "Depot": "Bonn",
        "End": "Aachen",
        "Units": "great-circle distances in km, speed 60 km/h, €0.80 per km, money in €",
        "Question": "collect the most prize, on a tour that takes at most 8 h, with 45 min to 1 h 30 min at a stop",
    }


@pytest.mark.parametrize(
    ("source", "check"),
    [
        (TOWNS, lambda instance: "Lost" not in instance.labels),
        (TOWNS.replace("0,0,5", ",,5"), lambda instance: instance.size == 3),
        (TOWNS.replace("lat", "Latittude"), lambda instance: instance.geographic),
        ("name,x,y\nLeeds,-1.55,53.80\nBath,-2.36,51.38\n", lambda instance: instance.geographic),
        ("0 1 2 3\n1 0 1 2\n2 1 0 1\n3 2 1 0\n", lambda instance: instance.size == 3),
        ("0 4 0\n4 0 5\n0 5 0\n", lambda instance: instance.costs[0, 2] > 99),
    ],
    ids=range(6),
)
def test_each_remedy_is_arguments_of_read_that_do_what_it_says(source, check):
    (remedy,) = account_of(source).remedies
    assert check(pctsp.read(source, **remedy.arguments))


def test_a_refused_file_has_the_rows_around_its_fault():
    rows = "".join(f"{at},{'oops' if at == 80 else at}\n" for at in range(100))
    fault = account_of("x,y\n" + rows).fault
    assert (fault.fault_row, fault.fault_column, [row.number for row in fault.rows]) == (82, 1, [1, *range(79, 86)])


def test_info_prints_the_account_with_options_spelt_as_flags(tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS, encoding="utf-8")
    flags = ["--budget", "8h", "--speed", "60km/h", "--end", "any", "--units", "money=CHF"]
    printed = " ".join(CliRunner().invoke(app, ["info", str(tmp_path / "towns.csv"), *flags]).output.split())
    for words in (
        "Nodes 4",
        "End anywhere",
        "at most 8 h",
        "money in CHF",
        "lat as latitude",
        "--leave-out zero drops",
    ):
        assert words in printed


def test_info_marks_the_cell_at_fault(tmp_path):
    (tmp_path / "towns.csv").write_text(TOWNS.replace(",40,", ",lots,"), encoding="utf-8")
    ended = CliRunner().invoke(app, ["info", str(tmp_path / "towns.csv")])
    assert "> 3 Köln 50.94 6.96 [lots] 45" in " ".join(ended.output.split())
    assert "line 3, column D" in str(ended.exception)
