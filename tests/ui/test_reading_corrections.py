"""The fields that correct a reading keep the rest of the question, or say what they had to drop."""

import pytest

import pctsp
from pctsp.ui.common.session import Session
from pctsp.ui.solve.reading import cells
from pctsp.ui.solve.reading.corrections import choose
from pctsp.ui.solve.reading.upload import begin
from pctsp.workspace.upload import Upload
from pctsp.workspace.workspace import Caps, Workspace
from tests.formats.helpers import workbook

NORTH = [["name", "x", "y", "prize"], ["Home", 0, 0, 0], ["Ash", 3, 4, 5], ["Elm", 6, 8, 7]]
SOUTH = [["name", "x", "y", "prize"], ["Home", 0, 0, 0], ["Ash", 1, 1, 2], ["Oak", 2, 2, 3]]


@pytest.fixture
def session():
    workspace = Workspace(None, "me", pctsp.Notebook(), Caps())
    workspace.open(pctsp.generate("uniform", 5))
    return Session(workspace)


def test_another_sheet_keeps_the_chosen_depot_and_names_the_end_that_it_lacks(session):
    upload = Upload("calls.xlsx", workbook(north=NORTH, south=SOUTH))
    begin(session, upload)
    choose(session, upload, "depot", "Ash")
    choose(session, upload, "end", "Elm")
    choose(session, upload, "sheet", "south")
    instance = session.workspace.instance
    assert (instance.labels, instance.depot, instance.closed) == (("Home", "Ash", "Oak"), 1, True)
    assert upload.lost_edits == ["Elm as the end"]


def test_a_tab_that_still_shows_the_fault_does_not_undo_its_correction(session):
    upload = Upload("calls.csv", b"name,x,y,prize\nHome,0,0,0\nAsh,3,4,tbc\n")
    begin(session, upload)
    shown = upload.account.faulty_cell
    cells.make(session, upload, shown._replace(text="9"))
    with pytest.raises(pctsp.InputError):
        cells.make(session, upload, shown)
    assert upload.account.instance.prizes.tolist() == [0, 9]


def test_a_correction_that_is_sent_twice_is_made_once(session):
    upload = Upload("calls.csv", b"name,x,y,prize\nHome,0,0,0\nAsh,3,4,tbc\nElm,6,8,later\nOak,1,1,4\n")
    begin(session, upload)
    first_row = upload.account.faulty_row
    cells.make(session, upload, first_row)
    cells.make(session, upload, first_row)
    assert "the prize of 'Elm' is 'later'" in upload.account.error
    cells.make(session, upload, upload.account.faulty_cell._replace(text="9"))
    assert session.workspace.instance.prizes.tolist() == [0, 9, 4]
    cells.take_back(session, upload, first_row)
    assert "the prize of 'Ash' is 'tbc'" in upload.account.error
    assert [correction.text for correction in upload.account.corrections] == ["9"]
