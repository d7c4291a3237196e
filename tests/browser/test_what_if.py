"""The What-if page's grid and map, and a tab that outlives its server."""

import os
import re
import signal

import pytest
from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED, Dashboard, Server
from tests.browser.screens import accessibility_faults
from tests.support import optimum, worth
from tests.ui.examples import SHOPS, with_penalties
from tests.waiting import PATIENCE, eventually

PRIZE, PENALTY = 1, 2


@pytest.fixture(scope="module")
def shared_tab(context, server, visitor):
    tab = Dashboard(context, server, f"what-if?{visitor(SHOPS).link}")
    yield tab
    tab.forget_and_close()


@pytest.fixture
def grid(shared_tab, visit):
    """The page with the shops as they were opened. The tests of the grid share one tab, which is reset for each."""
    shared_tab.page.bring_to_front()
    if shared_tab.button("Reset").is_enabled():
        shared_tab.press("Reset")
    shows(shared_tab, SHOPS)
    shared_tab.faults.clear()
    yield shared_tab
    assert shared_tab.faults == []


def penalty_cell(app, row):
    """The itinerary has cells with the same ids."""
    return app.shown("[class*='st-key-table']").locator(f"#glide-cell-{PENALTY}-{row}")


def shows(app, instance):
    """Waits until the map has the instance's optimum, found by enumeration."""
    label = re.compile(f"Map of {instance.size} places.* is {optimum(instance):g}$".replace("is -", "is −"))
    expect(app.chart("what-if-map")).to_have_attribute("aria-label", label, **SOLVED)
    expect(app.part("answer")).to_contain_text("Proven optimal", **SOLVED)
    app.settle()


@pytest.mark.long
def test_an_open_tab_outlives_a_restart_of_the_server_on_localhost(visit, tmp_path):
    with Server(tmp_path / "alone", host="localhost", workers=1) as server:
        app, edited = visit(server=server), with_penalties(30, 30, 30, 200, 20)
        app.open_file("shops.json", write_json(SHOPS))
        app.go("What-if")
        shows(app, SHOPS)
        app.type_in_cell(4, PENALTY, 200)
        shows(app, edited)

        app.go("Notebook")
        app.page.get_by_role("textbox", name="Title").fill("*Kept* <b>")
        app.page.evaluate("dispatchEvent(new Event('beforeunload'))")  # as when the tab closes in the middle of typing
        expect(app.part("entries")).to_contain_text("*Kept* <b>")
        app.page.get_by_role("textbox", name="Note").fill("Typed just before leaving")
        app.go("What-if")
        shows(app, edited)

        table = app.shown("[class*='st-key-table']")
        before = table.get_attribute("class")
        server.restart()
        expect(table).not_to_have_attribute("class", before)  # the open tab has drawn itself again
        shows(app, edited)
        app.type_in_cell(5, PENALTY, 301)
        shows(app, with_penalties(30, 30, 30, 200, 301))
        app.go("Notebook")
        app.page.get_by_text("Every step").click()
        expect(app.part("entries")).to_contain_text("*Kept* <b>")
        assert "?" not in app.page.url
        app.page.close()
        if os.name == "posix":
            server.process.send_signal(signal.SIGINT)
            server.process.wait(PATIENCE)
    entries = pctsp.Notebook(server.home / "notebook.sqlite").entries()
    assert ("*Kept* <b>", "Typed just before leaving") in [(entry.title, entry.note) for entry in entries]


def test_a_card_is_opened_and_its_slider_dragged_with_no_server_and_then_by_keys(grid):
    page, card, far = grid.page, grid.page.get_by_role("dialog"), 4
    threshold = 20 + optimum(SHOPS.replace(required=[far])) - optimum(SHOPS)
    grid.click_at("what-if-map", *SHOPS.coordinates[far])
    expect(card).to_contain_text(f"visited above a penalty of {threshold:g} (now 20)", **SOLVED)
    expect(card).to_have_accessible_name("Far <b>east</b>")
    page.get_by_role("switch", name="Colour skipped stops").check()
    expect(page.locator(".pctsp-nearness circle")).to_have_count(2, **SOLVED)
    assert accessibility_faults(page) == []

    mark, way = card.locator(".pctsp-marks i").bounding_box(), page.locator(".pctsp-tried .way")
    page.route("**/map-answers", lambda route: route.abort())
    page.mouse.move(mark["x"] - 30, mark["y"] + 6)
    page.mouse.down()
    for side in (-20, 20, -20, 20):
        page.mouse.move(mark["x"] + side, mark["y"] + 6)
        page.evaluate("new Promise(requestAnimationFrame)")
        penalty = float(card.get_by_role("textbox").input_value())
        tried = with_penalties(30, 30, 30, penalty, 20)
        tour = [int(node) for node in way.get_attribute("data-nodes").split()[:-1]]
        assert (worth(tried, tour), far in tour) == (optimum(tried), side > 0)
        expect(grid.part("parts").locator("dd").first).to_contain_text(f" {optimum(tried):g}")
    page.unroute("**/map-answers")
    page.mouse.up()
    shows(grid, tried)
    expect(grid.text("1 what-if edit")).to_be_visible()
    expect(way).to_have_count(0)

    page.keyboard.press("Escape")
    expect(page.get_by_role("combobox", name="Open a stop")).to_be_focused()
    page.keyboard.type("Ann")
    expect(card).to_contain_text("Leaving out Ann", **SOLVED)
    card.get_by_role("slider").focus()
    for key in ("ArrowRight", "Home", "Enter"):
        page.keyboard.press(key)
    shows(grid, with_penalties(0, 30, 30, penalty, 20))
    expect(grid.text("2 what-if edits")).to_be_visible()
    card.get_by_role("button", name="Close").click()
    page.get_by_role("switch", name="Colour skipped stops").uncheck()


def test_pasting_is_one_step_and_each_typed_cell_another(grid):
    grid.page.evaluate("navigator.clipboard.writeText('11\\t150\\n12\\t151')")
    grid.click_cell(4, PRIZE)
    grid.page.keyboard.press("Control+V")
    shows(grid, with_penalties(30, 30, 30, 150, 151))
    expect(grid.text("1 what-if edit")).to_be_visible()
    assert grid.traces("what-if-map").keys() >= {"Gained", "Lost", "Added"}
    grid.press("Undo")
    shows(grid, SHOPS)

    for row, penalty in ((4, 200), (5, 301), (1, 0)):
        grid.type_in_cell(row, PENALTY, penalty)
    shows(grid, with_penalties(0, 30, 30, 200, 301))
    expect(grid.text("3 what-if edits")).to_be_visible()
    grid.press("Undo")
    shows(grid, with_penalties(30, 30, 30, 200, 301))
    expect(grid.part("answer")).to_contain_text(re.compile(r"West :.?red\[x\] from 20 to 301"))


DROP_THE_FOCUS_AFTER_ONE_EDIT = """() => document.addEventListener("focusout", function drop(event) {
    if (!event.target.closest(".gdg-clip-region")) return;
    document.removeEventListener("focusout", drop);
    setTimeout(() => document.activeElement.blur());
})"""


@pytest.mark.parametrize("focus_is_dropped", [False, True])
@pytest.mark.long
def test_no_key_is_lost_when_typing_down_a_column_at_full_speed(grid, focus_is_dropped):
    grid.click_cell(1, PENALTY)
    if focus_is_dropped:
        grid.page.evaluate(DROP_THE_FOCUS_AFTER_ONE_EDIT)
    grid.page.keyboard.type("1,5\n39")
    grid.page.keyboard.press("Backspace")
    grid.page.keyboard.type("\n25\n201\n302\n")
    shows(grid, with_penalties(1.5, 3, 25, 201, 302))
    cells = [penalty_cell(grid, row).text_content() for row in range(1, 6)]
    assert cells == ["1,5", "3", "25", "201", "302"]


def test_a_refused_cell_costs_none_of_the_cells_that_are_typed_after_it(grid):
    grid.click_cell(0, PENALTY)
    grid.page.keyboard.type("tbc\n1\n3\n25\n201\n302\n")
    shows(grid, with_penalties(1, 3, 25, 201, 302))
    expect(grid.part("refused-cells")).to_contain_text("The penalty of node Home is 'tbc'")
    grid.press("Show the values in use")
    expect(penalty_cell(grid, 0)).to_have_text("0")


@pytest.mark.long
def test_typing_survives_the_refreshes_and_the_end_of_a_solve(visit, visitor):
    # Small enough to draw quickly, and with travel that depends on position, far too hard to prove.
    hard = pctsp.generate("priority", 100).replace(position_factors=range(100, 0, -1))
    app = visit(f"?{visitor(hard).link}")
    app.open_menu("Options")
    app.enter("Solver time limit", 500)
    app.close_menu()
    app.press("Solve")  # in place of the solve that began with the usual limit
    app.settle()
    app.go("What-if")
    app.start_typing(2, 2, 123)
    expect(app.chart("what-if-map")).to_have_attribute("aria-label", re.compile("with a tour"), **SOLVED)
    app.button("Stop").dispatch_event("click")  # ends the solve without taking the focus from the cell
    expect(app.button("Solve again")).to_be_visible(**SOLVED)
    app.settle()
    app.page.keyboard.press("End")
    app.page.keyboard.type("45\n")
    expect(app.part("answer")).to_contain_text(re.compile("node 3 .*from .* to 12,345"), **SOLVED)
    app.press("Stop")
    expect(app.button("Solve again")).to_be_visible(**SOLVED)


@pytest.mark.long
def test_nodes_are_lassoed_scaled_added_and_moved_on_the_map_and_a_point_of_a_curve_is_clicked(visit, visitor):
    app = visit(f"what-if?{visitor(SHOPS).link}")
    shows(app, SHOPS)
    app.lasso("what-if-map", [(5, -1), (15, -1), (15, 15), (5, 15)])
    selected = app.shown("[data-testid=stMultiSelect]")
    expect(selected).to_contain_text(re.compile("Ann.*Bob"))
    app.choose("Change", "Multiply by")
    app.enter("Amount", "0,1")
    app.press("Apply")
    expect(app.part("answer")).to_contain_text("Penalties of Ann and Bob from 60 to 6 in all")
    app.page.mouse.down(click_count=2)  # the second click of a double click, which comes after the page was redrawn
    app.page.mouse.up(click_count=2)
    now = with_penalties(3, 3, 30, 20, 20)
    shows(app, now)

    app.click_at("what-if-map", 10, 0)
    expect(selected).not_to_contain_text("Ann")

    for tool, place in (("Add", (30, 20)), ("Move", (-20, 12))):
        app.pick(tool)
        expect(app.text("click its new place" if tool == "Move" else "where a new stop goes")).to_be_visible()
        if tool == "Add":
            app.enter("Name of the new stop", "Dee")
        app.settle()
        app.click_at("what-if-map", *place)
        expect(app.part("answer")).to_contain_text(f"{tool} Dee")
        script = "chart => chart.data.find(trace => trace.name == 'Selected') ?? {x: [0], y: [0]}"
        eventually(
            lambda place=place, script=script: (
                (t := app.chart("what-if-map").evaluate(script)) and (*t["x"], *t["y"]) == pytest.approx(place, abs=1)
            )
        )

    app.press("Reset")
    shows(app, SHOPS)
    app.pick("Trade-off curve")
    expect(app.chart("trade-off")).to_have_attribute("aria-label", re.compile("3 tours$"), **SOLVED)
    expect(app.button("Stop")).to_have_count(0, **SOLVED)
    app.settle()
    everything = optimum(SHOPS.replace(min_prize=50))
    app.click_at("trade-off", 50, everything)
    expect(app.part("point")).to_contain_text(f"Prize 50 at a cost of {everything:g}")
    app.pick("Break-even")
    app.press("Rank all stops")
    expect(app.chart("ranking")).to_have_attribute("aria-label", re.compile("^5 stops"), **SOLVED)
