"""Which column names the nodes or gives the prizes, and what is offered where the reader cannot know."""

import pytest

import pctsp
from pctsp.formats.account import account_of
from tests.formats.helpers import refusal, told, workbook


def offers(source, **options):
    return {remedy.words: remedy.arguments for remedy in account_of(source, **options).remedies}


@pytest.mark.parametrize("header", ["Customer", "Customer name", "client", "title", "Company"])
def test_a_column_of_names_beats_a_town_that_repeats(header):
    instance = pctsp.read(f"Town,Address,{header},x,y\nLeeds,1 Way,Ann,0,0\nLeeds,2 Way,Bob,1,1\nYork,3 Way,Cy,2,2\n")
    assert (instance.labels, instance.columns["Town"]) == (("Ann", "Bob", "Cy"), ("Leeds", "Leeds", "York"))


def test_a_town_stays_the_name_if_it_does_not_repeat_or_nothing_is_better():
    assert pctsp.read("Town,Customer,x,y\nLeeds,Ann,0,0\nYork,Bob,1,1\n").labels == ("Leeds", "York")
    assert pctsp.read("Title,Town,x,y\nMr,Leeds,0,0\nMr,Leeds,1,1\nMs,York,2,2\n").labels[1] == "Leeds (2)"


@pytest.mark.parametrize("header", ["state", "Staat", "stars", "dept", "deposit", "altitude", "scope", "retired"])
def test_an_ordinary_word_is_no_misspelling(header):
    cells = ("NY", "TX") if header == "Staat" else ("0", "1")
    assert "did you mean" not in told(pctsp.read(f"name,x,y,{header}\nA,0,0,{cells[0]}\nB,1,1,{cells[1]}\n"))


@pytest.mark.parametrize(("header", "role"), [("dpeot", "depot"), ("prise", "prize"), ("requierd", "required")])
def test_a_typing_error_in_a_header_is_pointed_out(header, role):
    assert f"did you mean {role!r}?" in told(pctsp.read(f"name,x,y,{header}\nA,0,0,0\nB,1,1,1\n"))


def test_columns_of_amounts_are_offered_where_no_prize_is_known():
    source = "name,x,y,Phone,Ref,Order value,Boxes,Note\nA,0,0,113496,007,0,1,hi\nB,1,1,113497,008,£82.50,2,ho\n"
    offered = offers(source)
    assert list(offered) == ["Take Order value as the prize", "Take Boxes as the prize"]
    chosen = offered["Take Order value as the prize"]
    assert pctsp.read(source, **chosen).prizes.tolist() == [0, 82.5]
    assert offers(source, **chosen) == {}


def test_a_duration_is_offered_as_the_service_time_and_not_as_the_prize():
    assert list(offers("name,x,y,Visit (min)\nA,0,0,0\nB,1,1,45\n")) == ["Take Visit (min) as the service time"]


def test_each_column_that_could_be_the_prize_is_offered():
    source = "name,x,y,revenue,profit\nA,0,0,1,2\nB,1,1,3,4\n"
    prizes = {words: pctsp.read(source, **chosen).prizes.tolist() for words, chosen in offers(source).items()}
    assert prizes == {"Take revenue as the prize": [1, 3], "Take profit as the prize": [2, 4]}


@pytest.mark.parametrize(
    "source",
    [
        "A,2.3522,48.8566\nB,2.4522,48.9566\nC,2.2522,48.7566\n",
        "A,2.3522°,48.8566°\nB,2.4522°,48.9566°\nC,2.2522°,48.7566°\n",
        "name,X,Y\nA,48.8566,2.3522\nB,48.9566,2.4522\nC,48.7566,2.2522\n",
    ],
)
def test_degrees_in_an_unstated_order_offer_the_swap(source):
    swapped = pctsp.read(source, **offers(source)["Swap latitude and longitude"])
    assert (swapped.labels[0], swapped.coordinates[0].tolist()) == ("A", [48.8566, 2.3522])


def test_the_swap_is_not_offered_where_it_would_give_no_latitude():
    assert "Swap latitude and longitude" not in offers("35.6812,139.7671\n35.6586,139.7454\n35.7101,139.8107\n")


def test_a_word_after_each_prize_is_its_unit():
    instance = pctsp.read('name,x,y,score\nA,0,0,0\nB,1,1,1 point\nC,2,2,"1,200 points"\nD,3,3,7.5 Points\n')
    assert instance.prizes.tolist() == [0, 1, 1200, 7.5]


@pytest.mark.parametrize("prizes", [("5", "12O", "7"), ("1k", "2k", "3k"), ("1 kg", "2 t", "3 kg")])
def test_a_stray_word_or_a_multiplier_is_not_dropped(prizes):
    rows = "".join(f"{at},0,{prize}\n" for at, prize in enumerate(prizes))
    assert "which is not a number" in refusal("x,y,prize\n" + rows)


def test_thousands_that_a_sheet_holds_as_text_follow_its_decimal_commas():
    rows = [["x", "y", "prize"], ["3,5", 0, "1.200"], [1, 1, 70]]
    assert pctsp.read(workbook(stops=rows)).prizes.tolist() == [1200, 70]


def test_a_bad_cell_does_not_shift_the_columns_of_a_table_without_a_header():
    assert "line 2, column C: the y of '2' is 'tbc'" in refusal("1,0,0\n2,5,tbc\n3,7,7\n4,1,9\n")


def test_leading_zeros_are_kept_as_they_are_written_or_shown():
    rows = [["id", "name", "x", "y", "Phone"], ["007", "A", 0, 0, "01632960101"], ["008", "B", 3, 4, "+441134960100"]]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    for source in (text, workbook(stops=rows)):
        assert pctsp.read(source).columns == {"id": ("007", "008"), "Phone": ("01632960101", "+441134960100")}
    for code, number, shown in (("00000", 1234, "01234"), (r"0####\ ######", 1632960101, "01632 960101")):
        book = workbook(number_format=code, stops=[["name", "x", "y", "Tel"], ["A", 0, 0, number], ["B", 3, 4, ""]])
        assert pctsp.read(book).columns == {"Tel": (shown, "")}


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("The “old” well—dry", "cp1252"),
        ("‘King’s Well’…", "cp1252"),
        ("„Alter Hof“", "cp1252"),
        ("Acme™ £5", "cp1252"),
        ("Forlì Zürich", "mac_roman"),
    ],
)
def test_punctuation_does_not_mislead_the_choice_of_a_code_page(name, encoding):
    assert pctsp.read(f"name,x,y\nDepot,0,0\n{name},1,1\n".encode(encoding)).labels[1] == name
