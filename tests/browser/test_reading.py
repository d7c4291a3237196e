"""The account of a file on the Solve page, and its corrections."""

from playwright.sync_api import expect

SHOPS = (
    "name,lat,lon,visits,sales\nOffice,52.0,5.0,0,0\n<b>Ash</b>,52.1,5.0,3,30\nLost,,,1,10\n"
    "Elm,52.1,5.2,4,40\nNowhere,0,0,2,20\n"
)
MATRIX = "0,1,2,3,4\n1,0,10,14,12\n2,10,0,9,15\n3,14,9,0,11\n4,12,15,11,0\n"


def fact(app, heading):
    return app.part("account").locator(f"dt:text-is('{heading}') + dd")


def test_a_refused_file_shows_its_cell_and_corrections_keep_the_edits(app):
    app.pick("File")
    app.upload("shops.csv", SHOPS)
    expect(app.part("account").get_by_role("alert")).to_contain_text("the latitude of 'Lost' is missing")
    expect(app.part("account").locator("mark")).to_have_text("blank")
    expect(app.part("account").get_by_role("cell", name="<b>Ash</b>").first).to_be_visible()

    app.button("Leave out the rows with no place").press("Enter")
    expect(fact(app, "Nodes")).to_have_text("4")
    app.choose("Question", "Collect at least")
    expect(fact(app, "Question")).to_contain_text("collecting at least")

    app.press("Leave out 'Nowhere'")
    expect(fact(app, "Nodes")).to_have_text("3")
    app.choose("Depot of the file", "Elm")
    expect(fact(app, "Depot")).to_have_text("Elm")
    app.choose("Prize", "visits")
    expect(app.part("account")).to_contain_text("visits as prize")
    expect(fact(app, "Question")).to_contain_text("collecting at least 3.5")  # still half of all prizes

    app.page.set_viewport_size({"width": 390, "height": 844})
    expect(fact(app, "Nodes")).to_be_visible()
    main = app.page.get_by_test_id("stMain").element_handle()
    app.page.wait_for_function("main => main.scrollWidth <= main.clientWidth", arg=main)


def test_bad_cells_are_retyped_or_left_out_and_each_correction_can_be_taken_back(app):
    app.pick("File")
    app.upload("calls.csv", "name,x,y,Order value\nHome,0,0,0\nAsh,3,4,tbc\nElm,6,8,40\nOak,1,9,later\n")
    app.press("Take Order value as the prize")
    app.enter("New value for cell D3", "25")
    expect(app.part("account").get_by_role("alert")).to_contain_text("the prize of 'Oak' is 'later'")
    app.press("Leave out this row")
    expect(fact(app, "Nodes")).to_have_text("3")
    expect(app.part("account")).to_contain_text("You changed line 3, column D from 'tbc' to '25'.")
    app.press("Take back")
    expect(app.part("account").get_by_role("alert")).to_contain_text("the prize of 'Ash' is 'tbc'")


def test_a_matrix_that_can_be_read_in_two_ways_offers_the_other(app):
    app.open_file("roads.csv", MATRIX)
    expect(fact(app, "Read as")).to_have_text("a cost matrix with labels on both sides")
    expect(fact(app, "Nodes")).to_have_text("4")
    app.press("Read it as a cost matrix without labels")
    expect(fact(app, "Nodes")).to_have_text("5")
    app.press("Take back my corrections")
    expect(fact(app, "Nodes")).to_have_text("4")
