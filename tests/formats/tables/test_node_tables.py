import gzip
import io
import math

import pytest

import pctsp
from pctsp.formats.account import account_of
from pctsp.formats.tables.writer import TEMPLATE
from tests.formats.helpers import refusal, told, workbook

CLEAN = "name,x,y,prize,penalty\nSão Paulo,0,0,0,0\nZürich,3,4.5,1200,7\nKöln,-6,8,35.25,2\n"
EXPECTED = pctsp.Instance(
    coordinates=[[0, 0], [3, 4.5], [-6, 8]],
    prizes=[0, 1200, 35.25],
    penalties=[0, 7, 2],
    labels=["São Paulo", "Zürich", "Köln"],
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")
ROWS = [
    ["name", "x", "y", "prize", "penalty"],
    ["São Paulo", 0, 0, 0, 0],
    ["Zürich", 3, 4.5, 1200, 7],
    ["Köln", -6, 8, 35.25, 2],
]

SAME = {
    "pasted": CLEAN,
    "open text file": io.StringIO(CLEAN),
    "byte-order mark": CLEAN.encode("utf-8-sig"),
    "utf-16": CLEAN.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": CLEAN.encode("utf-16-be"),
    "windows": CLEAN.replace("\n", "\r\n").encode("cp1252"),
    "old mac": CLEAN.replace("\n", "\r").encode("mac_roman"),
    "gzip": gzip.compress(CLEAN.encode()),
    "decimal commas": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "thousands point": GERMAN.replace("1200", "1.200"),
    "thousands space": GERMAN.replace("1200", "1\u202f200,00 €"),
    "thousands comma": CLEAN.replace("1200", '"$1,200"').replace("35.25", "R$ 35.25"),
    "quoted decimal commas": CLEAN.replace("4.5", '"4,5"').replace("35.25", '"35,25"'),
    "title rows": "Spring round, 2024\nExported:,2024-03-01\n\n,,,,\n" + CLEAN,
    "title over semicolons": "Round, north, 2024\n" + GERMAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,,,\n"),
    "totals": CLEAN + "Total,,,1235.25,9\n\nFigures from the sales office\n",
    "every column summed": CLEAN + "Total,-3,12.5,1235.25,9\n",
    "units": CLEAN.replace("\n", "\n,km,km,EUR,EUR\n", 1),
    "fenced": f"```csv\n{CLEAN}```\n",
    "extra columns": "".join(f"{k},{row},{k}0,\n" for k, row in zip(["zip", 1, 2, 3], CLEAN.splitlines(), strict=True)),
    "other names": CLEAN.replace("name,x,y,prize,penalty", " Customer Name ,X_Coord,yCoord,REWARD (€),Skip cost"),
    "wordy names": CLEAN.replace("prize,penalty", "Expected revenue 2025,Penalty for not going"),
    "one spare comma": CLEAN.replace(",7", ",7,"),
    "typographic minus": CLEAN.replace("-6", "−6"),
    "accountant's zero": CLEAN.replace("0,0\n", "$ -,-\n"),
    "markdown": "".join(
        f"| {row.replace(',', ' | ')} |\n" for row in CLEAN.replace("\n", "\n---,---,---,---,---\n", 1).splitlines()
    ),
    "lined up": CLEAN.replace(",", "   "),
    "spaces": CLEAN.replace(",", " ").replace("São Paulo", '"São Paulo"'),
    "numpy's header": "# " + CLEAN.replace(",", " ").replace("São Paulo", '"São Paulo"'),
    "header twice": CLEAN.replace("Köln", "name,x,y,prize,penalty\nKöln"),
    "workbook": workbook(Sheet1=ROWS),
    "workbook with a cover": workbook(2, 1, Notes=[["Read me"]], Empty=[], Stops=[["Our stops"], [], *ROWS]),
}


@pytest.mark.parametrize("source", SAME.values(), ids=SAME)
def test_an_ordinary_file_gives_the_same_instance_as_a_clean_one(source):
    assert pctsp.read(source) == EXPECTED


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1250", ["Łódź", "Kraków", "Gdańsk"]),
        ("cp1251", ["Москва", "Казань", "Новосибирск"]),
        ("cp850", ["Köln", "Zürich", "Genève"]),
    ],
)
def test_legacy_code_pages_are_recognised_and_told(encoding, names):
    data = ("name,x,y\n" + "".join(f"{name},{at},0\n" for at, name in enumerate(names))).encode(encoding)
    assert pctsp.read(data).labels == pctsp.read(data, encoding=encoding).labels == tuple(names)
    assert encoding in told(pctsp.read(data))


def test_x_and_y_give_unrounded_costs():
    assert pctsp.read(CLEAN).costs[0, 1] == math.hypot(3, 4.5)


def test_latitude_and_longitude_give_kilometres_times_the_cost_per_unit():
    instance = pctsp.read('City,Lng,Lat\nPole,0,90\nEquator,77° 30\' W,0\nSouth,"12,5",45.000 S\n', cost_per_unit=2)
    assert instance.coordinates.tolist() == [[90, 0], [0, -77.5], [-45, 12.5]]
    assert instance.costs[0, 1:] == pytest.approx([2 * 10007.56, 3 * 10007.56], abs=0.05)


def test_both_coordinates_may_share_a_cell():
    table = 'City,Location\nParis,"48.85, 2.35"\nLima,"-12.05,-77.04"\n'
    assert pctsp.read(table).coordinates.tolist() == [[48.85, 2.35], [-12.05, -77.04]]
    assert pctsp.read(table, columns=account_of(table).main.roles) == pctsp.read(table)


def test_a_workbook_keeps_every_digit_and_leading_zeros():
    instance = pctsp.read(workbook(A=[["id", "x", "y"], ["007", 0.12345678901234, 1e-12], [8, 1, 2]]))
    assert instance.coordinates[0].tolist() == [0.12345678901234, 1e-12]
    assert instance.labels == ("007", "8")


def test_the_first_row_is_the_depot_unless_one_is_marked():
    assert pctsp.read(CLEAN).depot == 0
    marked = pctsp.read("name,x,y,prize,Depot?,must visit\nA,0,0,1,no,x\nB,1,1,0,YES,\nC,2,2,1,,TRUE\n")
    assert (marked.depot, marked.required) == (1, (0, 2))
    assert pctsp.read("name,x,y,depot\nA,0,0,B\nB,1,1,B\n").depot == 1
    assert pctsp.read("name,type,x,y\nA,shop,0,0\nB,Depot,1,1\n").depot == 1
    assert pctsp.read("name,type,x,y\nA,shop,0,0\nB,Warehouse,1,1\n").depot == 1


def test_prizes_without_penalties_or_a_minimum_mean_profit():
    table = "name,x,y,score\nA,0,0,0\nB,1,1,9\n"
    assert pctsp.read(table).objective == "profit"
    assert "profit" in told(pctsp.read(table))
    assert pctsp.read(table, min_prize="50%").objective == pctsp.read(table, objective="cost").objective == "cost"
    assert pctsp.read("name,x,y,score,penalty\nA,0,0,0,\nB,1,1,9,0\n").objective == "profit"
    assert "only travel and penalties" in told(pctsp.read(CLEAN))


def test_places_alone_are_the_plain_tsp():
    for table in (
        "town,x,y,prize\nA,0,0,\nB,1,1,\nC,2,0,\n",
        "A,0,0\nB,1,1\nC,2,0\n",
        "0,0\n1,1\n2,0\n",
        "1 0 0\n2 1 1\n3 2 0\n",
    ):
        instance = pctsp.read(table)
        assert instance.required == (0, 1, 2)
        assert instance.coordinates.tolist() == [[0, 0], [1, 1], [2, 0]]


def test_a_place_may_be_called_total():
    assert pctsp.read(CLEAN + "Total,5,5,1,1\n").labels[-1] == "Total"


def test_repeated_names_stay_separate_nodes():
    instance = pctsp.read("name,x,y\nA,0,0\nA,1,1\nA (2),2,2\n")
    assert instance.labels == ("A", "A (3)", "A (2)")
    assert "repeat" in told(instance)


def test_what_was_assumed_is_told():
    notices = told(pctsp.read("Ort,x,y,Revenue,Phone\nA,0,0,,1\nB,1,1,,2\nC,2,2,5,3\n"))
    for words in ("'Revenue' is the prize", "not used: 'Phone'", "blank prize counts as 0: 'B'.", "first row, 'A'"):
        assert words in notices


def test_an_ambiguous_number_is_asked_about():
    table = "name;x;y;prize\nA;0;0;0\nB;1;1;1.234\n"
    assert "line 3, column D: the prize of 'B' is '1.234', which may be 1.234 or 1234" in refusal(table)
    assert pctsp.read(table, decimal=",").prizes[1] == 1234
    assert pctsp.read(table, decimal=".").prizes[1] == 1.234
    assert pctsp.read("name\tx\ty\tprize\nA\t0\t0\t950\nB\t1\t1\t1,200\n").prizes[1] == 1200


def test_the_mapping_can_be_corrected():
    table = "Who,East,North,Value,Revenue\nA,0,0,1,10\nB,3,4,2,20\n"
    assert "'Revenue', 'Value' could each be the prize" in refusal(table)
    first = account_of(table)
    assert (first.instance, first.main.titles[1], first.main.excerpt.rows[2].cells) == (
        None,
        "East",
        ["B", "3", "4", "2", "20"],
    )
    instance = pctsp.read(table, columns={"x": "east", "y": "C", "prize": 3})
    assert (instance.labels, instance.costs[0, 1], instance.prizes.tolist()) == (("A", "B"), 5, [1, 2])
    assert not pctsp.read(CLEAN, columns={"penalty": None}).penalties.any()
    assert pctsp.read(CLEAN, columns=account_of(CLEAN).main.roles) == EXPECTED
    assert "no column 'Z9'" in refusal(table, columns={"x": "Z9"})


def test_a_table_without_a_header_needs_a_mapping():
    table = "".join(f"{node} {node * 3} {node * 4} 5\n" for node in range(1, 9))
    assert "no header row" in refusal(table)
    assert pctsp.read(table, columns={"name": 0, "x": 1, "y": 2, "prize": 3}).costs[0, 1] == 5


def test_the_template_opens_as_it_says():
    instance = pctsp.read(TEMPLATE)
    assert (instance.size, instance.depot, instance.required) == (6, 0, (2,))


BAD = [
    (CLEAN.replace("1200", "NaN"), "line 3, column D: the prize of 'Zürich' is 'NaN', which is not a number"),
    (CLEAN.replace("1200", "-5"), "line 3, column D: the prize of 'Zürich' is -5"),
    (CLEAN.replace("1200", "(5)"), "line 3, column D: the prize of 'Zürich' is (5)"),
    (CLEAN.replace("1200", "12%"), "line 3, column D"),
    (CLEAN.replace("1200", "1_200"), "line 3, column D"),
    (CLEAN.replace("4.5", ""), "line 3, column C: the y of 'Zürich' is missing"),
    (CLEAN.replace("4.5", "4,5"), "line 3: there are 6 cells for 5 columns"),
    ("x,y,prize,note\n0,0,0,\n1,1,1,200,\n2,2,2,\n", "line 3: there are 5 cells for 4 columns"),
    ("x;y;prize\n0;0;950\n1;1;1,250\n", "line 3, column C: the prize of '2' is '1,250', which may be"),
    ("x y prize penalty\n0 0 0 0\n1 1 5\n2 2 1 1\n", "line 3: there are 3 cells for 4 columns"),
    (CLEAN[:-9], "line 4: there are 3 cells for 5 columns; the file may be cut short"),
    (CLEAN.replace("Zürich", '"Zürich'), "line 3: a quotation mark opens here"),
    (CLEAN + "Bern,,,,\n", "line 5, column B: the x of 'Bern' is missing"),
    ("name,lat,lon\nA,0,0\nB,200,0\n", "line 3, column B: the latitude of 'B' is 200"),
    ("name,x,y,depot\nA,0,0,1\nB,1,1,1\n", "line 3, column D: more than one node is marked"),
    ("name,x,y,required\nA,0,0,\nB,1,1,maybe\n", "line 3, column D: the required mark of 'B' is 'maybe'"),
    ("name,prize\nA,0\nB,1\n", "line 1: no columns are named x and y"),
    ("name,x,y\n", "line 1"),
    (
        workbook(1, 1, Stops=[*ROWS, ["Bern", 1, 1, "=1/0", 0]]),
        "sheet 'Stops', cell E6: the prize of 'Bern' is '#ERROR'",
    ),
    (workbook(Stops=ROWS)[:900], "the workbook is damaged"),
]


@pytest.mark.parametrize(("source", "message"), BAD, ids=range(len(BAD)))
def test_bad_input_names_the_file_the_place_and_the_cause(source, message):
    refused = refusal(source, name="stops.csv")
    assert refused.startswith("stops.csv")
    assert message in refused
