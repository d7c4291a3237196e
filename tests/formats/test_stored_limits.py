"""Limits survive JSON, TSPLIB and CSV, also after a table has been through a spreadsheet."""

import csv
import io
import random
from pathlib import Path

import numpy as np
import pytest

import pctsp
from pctsp import Limit
from pctsp.formats.writing import FORMATS
from tests.formats.helpers import refusal, told, workbook

FROZEN = Path(__file__).parent / "frozen"
EXACT_FORMATS = ["json", "tsplib", "csv"]
SHOPS = pctsp.Instance(
    coordinates=[[0, 0], [3, 4], [6, 0], [2, 9], [8, 8]],
    prizes=[0, 5, 7, 4, 6],
    labels=["Home", "Mill, old", "Łódź", "007", "Farm"],
    objective="prize",
    name="limits-v3",
    limits=[
        Limit(1, most=3),
        Limit({1: 1, 2: 1}, most=1, least=1, name="Type: museum"),
        Limit([0, 2.5, 0, 12, 7.25], most=15, name="Fee (€)", per_day=True),
    ],
)
AWKWARD = [
    'say "hi", twice',
    "=SUM(A1)",
    "two\nlines\r",
    "  a  b ",
    "東京; ع|\t",
    "e\u0301\u2028\x00",
    "# limit: 1",
    "EOF",
    "",
]


def written(instance, format):
    return FORMATS[format].text(instance)


def rows_of(instance):
    return list(csv.reader(io.StringIO(written(instance, "csv").removeprefix("\ufeff"))))


def saved(rows, delimiter=","):
    """As a spreadsheet saves them: every row is as wide as the widest."""
    stream, width = io.StringIO(), max(map(len, rows))
    csv.writer(stream, delimiter=delimiter).writerows(row + [""] * (width - len(row)) for row in rows)
    return stream.getvalue().encode("utf-8-sig")


def by_label(instance):
    amounts = [dict(zip(instance.labels, limit.amounts.tolist(), strict=True)) for limit in instance.limits]
    return {limit.name: (own, limit.least, limit.most) for limit, own in zip(instance.limits, amounts, strict=True)}


def large(size, groups):
    draw = np.random.default_rng(1)
    limits = [Limit(draw.random(size), most=size / 7, name="Load")]
    limits += [Limit(np.arange(size) % groups == group, most=1, name=f"Set: {group}") for group in range(groups)]
    return pctsp.Instance(coordinates=draw.random((size, 2)), prizes=1, limits=limits)


@pytest.mark.parametrize("suffix", ["json", "pctsp", "csv"])
def test_frozen_files_with_limits_open(suffix):
    frozen = pctsp.read(FROZEN / f"limits-v3.{suffix}")
    assert (frozen, frozen.limits) == (SHOPS, SHOPS.limits)


@pytest.mark.parametrize("format", EXACT_FORMATS)
def test_awkward_names_and_many_limits_survive(format):
    limits = [Limit({at: 0.1, 9: 3}, most=1 / 3, name=name) for at, name in enumerate(AWKWARD)]
    limits += [Limit(0, least=0), Limit({1: 1}, most=0)]
    awkward = pctsp.Instance(coordinates=np.eye(10, 2), prizes=1, labels=[*AWKWARD, "EOF"], limits=limits)
    for instance in (awkward, large(3000, 200)):
        again = pctsp.read(written(instance, format).encode())
        assert (again, again.limits) == (instance, instance.limits)


def test_a_tsp_with_limits_is_not_written_as_a_plain_one():
    instance = pctsp.Instance(coordinates=SHOPS.coordinates, required=range(5), limits=[Limit(1, most=9)])
    assert "TYPE : PCTSP" in written(instance, "tsplib")
    assert pctsp.read(written(instance, "tsplib")) == instance
    with pytest.raises(pctsp.InputError, match="cannot hold this instance's limits"):
        written(instance.replace(required=()), "chaves")


def test_a_spreadsheet_keeps_the_limits():
    rows = rows_of(SHOPS)
    for data in (saved(rows), saved(rows, ";"), saved(rows, "\t"), workbook(Stops=rows)):
        assert pctsp.read(data).limits == SHOPS.limits
    respelled = pctsp.read(saved(rows).replace(b"\n007,", b"\n7,"))
    assert (respelled.limits, "'007' are taken to be '7'" in told(respelled)) == (SHOPS.limits, True)


@pytest.mark.parametrize("instance", [SHOPS, large(1200, 5)], ids=["short lines", "long lines"])
def test_limits_stay_with_their_nodes_when_rows_are_sorted_or_deleted(instance):
    rows = rows_of(instance)
    assert max(len(row[0]) for row in rows) < 32_767
    body = next(at for at, row in enumerate(rows) if row[0] == "name") + 1
    rows[body:] = random.Random(1).sample(rows[body:], len(rows) - body)
    expected = by_label(instance)
    shuffled = pctsp.read(saved(rows))
    assert (by_label(shuffled), shuffled.labels[shuffled.depot]) == (expected, instance.labels[0])
    gone = instance.labels[1]
    shorter = pctsp.read(saved([row for row in rows if row[0] != gone]))
    for amounts, _, _ in expected.values():
        del amounts[gone]
    assert (by_label(shorter), f"no longer count them: {gone!r}" in told(shorter)) == (expected, True)


def test_rows_that_no_longer_match_the_costs_are_an_error():
    rows = rows_of(SHOPS.replace(costs=2 * SHOPS.costs))
    assert "columns of costs do not match the rows" in refusal(saved([row for row in rows if row[0] != "Łódź"]))


def test_a_comment_about_a_limit_stays_a_comment():
    assert pctsp.read("# limit: 50 km/h\nname,x,y\nA,0,0\nB,3,4\n").limits == ()


def test_a_lost_or_repeated_line_of_a_long_limit_is_an_error():
    rows = rows_of(large(1200, 2))
    assert "part 2 of limit 1 is missing" in refusal(saved([row for row in rows if "[1, 2, 3]" not in row[0]]))
    assert "is repeated" in refusal(saved(rows + [row for row in rows if "[1, 2, 3]" in row[0]]))


@pytest.mark.parametrize(
    ("format", "old", "new", "words"),
    [
        *((format, "most", "mots", "must be an object with amounts") for format in EXACT_FORMATS),
        *((format, "7.25", "-7.25", "amount of node") for format in EXACT_FORMATS),
        *((format, ", 7.25", "", "one amount for each") for format in EXACT_FORMATS),
        *((format, "7.25]", "7.25", "JSON") for format in EXACT_FORMATS),
        ("json", "[1, 2]", "[1, 5]", "limit 2's nodes"),
        ("tsplib", '\n2 {"name', '\n3 {"name', "this one must be 2"),
        ("csv", '""amounts"": 1}', '""amounts"": [1, 1, 1, 0, 1]}', "needs the names of its nodes"),
    ],
)
def test_a_damaged_limit_is_an_error(format, old, new, words):
    assert words in refusal(written(SHOPS, format).replace(old, new, 1))
