import json
import os
import re
import signal

import pytest
from playwright.sync_api import expect

import pctsp
from pctsp.formats.json_format import write_json
from tests.browser.dashboard import SOLVED, Server
from tests.support import optimum
from tests.waiting import PATIENCE, eventually

SHOPS = pctsp.Instance(
    coordinates=[(0, 0), (10, 0), (10, 10), (0, 10), (60, 5), (-50, 30)],
    metric="EUC_2D",
    prizes=[0, 10, 10, 10, 10, 10],
    penalties=[0, 30, 30, 30, 20, 20],
    min_prize=20,
    labels=["Home", "Ann", "Bob", "Cy", "Far <b>east</b>", "West :red[x]"],
    name="shops",
)
PRIZE, PENALTY = 1, 2


def begin(app, instance=SHOPS):
    app.open_file(f"{instance.name}.json", write_json(instance))
    app.go("What-if")
    shows(app, instance)


def shows(app, instance):
    """Waits until the map has the instance's optimum, found by enumeration."""
    label = re.compile(f"Map of {instance.size} nodes.* is {optimum(instance):g}$".replace("is -", "is −"))
    expect(app.chart("what-if-map")).to_have_attribute("aria-label", label, **SOLVED)
    expect(app.part("answer")).to_contain_text("Proven optimal", **SOLVED)
    app.settle()


def with_penalties(*penalties):
    return SHOPS.replace(penalties=[0, *penalties])


def test_the_whole_loop_alone_on_localhost(visit, tmp_path):
    with Server(tmp_path / "alone") as server:
        app = visit(server=server)
        begin(app)
        for row, penalty in ((4, 200), (5, 301), (1, 0)):
            app.type_in_cell(row, PENALTY, penalty)
        shows(app, with_penalties(0, 30, 30, 200, 301))
        expect(app.text("3 what-if edits")).to_be_visible()
        app.press("Undo")
        two_edits = with_penalties(30, 30, 30, 200, 301)
        shows(app, two_edits)
        expect(app.part("answer")).to_contain_text(re.compile(r"West :.?red\[x\] from 20 to 301"))

        app.go("Notebook")
        app.page.get_by_role("textbox", name="Title").fill("*Kept* <b>")
        app.page.evaluate("dispatchEvent(new Event('beforeunload'))")  # as when the tab closes in the middle of typing
        expect(app.part("entries")).to_contain_text("*Kept* <b>")
        app.page.get_by_role("textbox", name="Note").fill("Typed just before leaving")
        app.go("What-if")
        app.refresh()
        shows(app, two_edits)

        table = app.shown("[class*='st-key-table']")
        before = table.get_attribute("class")
        server.restart()
        expect(table).not_to_have_attribute("class", before)  # the open tab has drawn itself again
        shows(app, two_edits)
        app.press("Redo")
        shows(app, with_penalties(0, 30, 30, 200, 301))
        app.press("Reset")
        shows(app, SHOPS)
        app.go("Notebook")
        expect(app.part("entries")).to_contain_text("*Kept* <b>")
        assert "?" not in app.page.url
        app.page.close()
        if os.name == "posix":
            server.process.send_signal(signal.SIGINT)
            server.process.wait(PATIENCE)
    entries = pctsp.Notebook(server.home / "notebook.sqlite").entries()
    assert ("*Kept* <b>", "Typed just before leaving") in [(entry.title, entry.note) for entry in entries]


def test_pasting_is_one_step_and_an_idle_prize_is_explained(app):
    begin(app)
    app.page.evaluate("navigator.clipboard.writeText('11\\t150\\n12\\t151')")
    app.click_cell(4, PRIZE)
    app.page.keyboard.press("Control+V")
    shows(app, with_penalties(30, 30, 30, 150, 151))
    expect(app.text("1 what-if edit")).to_be_visible()
    assert app.traces("what-if-map").keys() >= {"Gained", "Lost", "Added"}
    app.press("Undo")
    shows(app, SHOPS)

    app.type_in_cell(4, PRIZE, -5)
    expect(app.part("refused-cells")).to_contain_text("The prize of node Far <b>east</b> is -5")
    app.type_in_cell(4, PRIZE, 500)
    expect(app.part("answer")).to_contain_text("the tour has 10 to spare")
    app.press("Use profit")
    shows(app, SHOPS.replace(prizes=[0, 10, 10, 10, 500, 10], objective="profit"))


DROP_THE_FOCUS_AFTER_ONE_EDIT = """() => document.addEventListener("focusout", function drop(event) {
    if (!event.target.closest(".gdg-clip-region")) return;
    document.removeEventListener("focusout", drop);
    setTimeout(() => document.activeElement.blur());
})"""


@pytest.mark.parametrize("focus_is_dropped", [False, True])
def test_no_key_is_lost_when_typing_down_a_column_at_full_speed(app, focus_is_dropped):
    begin(app)
    app.click_cell(1, PENALTY)
    if focus_is_dropped:
        app.page.evaluate(DROP_THE_FOCUS_AFTER_ONE_EDIT)
    app.page.keyboard.type("1,5\n39")
    app.page.keyboard.press("Backspace")
    app.page.keyboard.type("\n25\n201\n302\n")
    shows(app, with_penalties(1.5, 3, 25, 201, 302))
    cells = [app.page.locator(f"#glide-cell-{PENALTY}-{row}").text_content() for row in range(1, 6)]
    assert cells == ["1,5", "3", "25", "201", "302"]


def test_a_refused_cell_costs_none_of_the_cells_that_are_typed_after_it(app):
    begin(app)
    app.click_cell(0, PENALTY)
    app.page.keyboard.type("tbc\n1\n3\n25\n201\n302\n")
    shows(app, with_penalties(1, 3, 25, 201, 302))
    expect(app.part("refused-cells")).to_contain_text("The penalty of node Home is 'tbc'")
    app.press("Show the values in use")
    expect(app.shown("[data-testid=stDataFrame]").locator(f"#glide-cell-{PENALTY}-0")).to_have_text("0")


def test_typing_survives_the_refreshes_and_the_end_of_a_solve(app):
    large = pctsp.generate("uniform", 700)
    app.open_file(f"{large.name}.json", write_json(large))
    app.enter("Time limit", 2)
    app.go("What-if")
    app.start_typing(2, PENALTY, 123)
    expect(app.button("Solve again")).to_be_visible(**SOLVED)
    app.settle()
    app.page.keyboard.press("End")
    app.page.keyboard.type("45\n")
    expect(app.text(re.compile("Penalty of node 3 from .* to 12,345"))).to_be_visible(**SOLVED)


def test_nodes_are_lassoed_scaled_ruled_added_moved_and_removed_on_the_map(app):
    begin(app)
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
    app.press("Forbid")
    expect(app.part("answer")).to_contain_text("Forbid Bob")
    app.press("Remove")
    expect(app.part("answer")).to_contain_text("Remove Bob")
    points, fields = [(0, 0), (10, 0), (0, 10), (60, 5), (-50, 30)], {"metric": "EUC_2D", "min_prize": 20}
    shows(app, pctsp.Instance(None, [0, 10, 10, 10, 10], [0, 3, 30, 20, 20], coordinates=points, **fields))

    for tool, place in (("Add", (30, 20)), ("Move", (-20, 12))):
        app.pick(tool)
        expect(app.text("click its new place" if tool == "Move" else "where a new node goes")).to_be_visible()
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
    app.press("Make depot")
    expect(app.part("answer")).to_contain_text("Make Dee the depot")


def test_break_even_and_the_trade_off_curve(app):
    begin(app)
    app.pick("Break-even")
    detour = optimum(SHOPS.replace(required=[4])) - optimum(SHOPS)
    expect(app.part("threshold")).to_contain_text(f"visited above a penalty of {20 + detour:g} (now 20)", **SOLVED)
    app.press("Rank all nodes")
    expect(app.chart("ranking")).to_have_attribute("aria-label", re.compile("^5 nodes"), **SOLVED)

    expect(app.part("add-ranking")).to_be_visible()
    app.part("add-break-even").get_by_role("button").click()
    expect(app.text("Added to")).to_be_visible()

    app.pick("Trade-off curve")
    expect(app.chart("trade-off")).to_have_attribute("aria-label", re.compile("3 tours$"), **SOLVED)
    expect(app.button("Stop")).to_have_count(0, **SOLVED)
    everything = optimum(SHOPS.replace(min_prize=50))
    app.click_at("trade-off", 50, everything)
    expect(app.part("point")).to_contain_text(f"Prize 50 at a cost of {everything:g}")
    app.press("Use this minimum")
    expect(app.text("1 what-if edit")).to_be_visible()
    app.pick("Edit")
    shows(app, SHOPS.replace(min_prize=50))


def test_a_position_is_bought_at_its_break_even(app):
    van = pctsp.PriorityInstance(coordinates=[(0, 0), (0, 30), (40, 30), (40, 0)], prizes=50, name="van")
    begin(app, van)
    app.pick("Break-even")
    app.choose("Node", "3")
    expect(app.page).to_have_url(re.compile("node=2"))
    app.refresh()
    expect(app.part("threshold")).to_contain_text("paying more than 70 (now 50)", **SOLVED)
    app.pick("Edit")
    app.type_in_cell(2, 1, 71)
    shows(app, van.replace(priority_prizes={(1, 2): 21}))
    expect(app.part("answer")).to_contain_text("the profit rises by 1 to 61")


def test_two_visitors_keep_their_own_notebooks_and_exchange_them_as_files(visit, context, tmp_path):
    ann, bob = visit(), visit()
    begin(ann)
    bob.solve()
    ann.type_in_cell(4, PENALTY, 200)
    edited = with_penalties(30, 30, 30, 200, 20)
    shows(ann, edited)
    ann.go("Notebook")
    bob.go("Notebook")
    expect(bob.text("1 entry.")).to_be_visible()
    expect(bob.part("entries")).not_to_contain_text("shops")
    expect(ann.part("entries")).to_contain_text("after 1 earlier step")
    ann.page.get_by_role("textbox", name="Note").fill("</script><script>alert(1)</script>")
    ann.choose("Compare with", "2. shops")
    expect(ann.text("From the older to the newer")).to_contain_text("The tour adds Far <b>east</b>")

    ann.press("Export")
    exported, report = ann.download("Whole notebook"), tmp_path / "report.html"
    assert json.loads(ann.download("Jupyter notebook"))["nbformat"] == 4
    report.write_text(ann.download("HTML report"), encoding="utf-8")
    page, fetched = context.new_page(), []
    page.on("request", lambda request: fetched.append(request.url))
    page.goto(report.as_uri())
    expect(page.locator("blockquote")).to_have_text("</script><script>alert(1)</script>")
    expect(page.locator(".js-plotly-plot").first).to_contain_text("Far <b>east</b>")
    page.close()
    assert fetched == [report.as_uri()]

    bob.press("Import")
    bob.upload("notebook.json", exported, within="notebook-file")
    expect(bob.text("Imported 2 new entries")).to_be_visible()
    bob.page.keyboard.press("Escape")
    bob.part("entries").get_by_text("shops: penalty").click()
    expect(bob.page.get_by_role("textbox", name="Note")).to_have_value(re.compile("alert"))
    bob.press("Delete")
    expect(bob.text("2 entries.")).to_be_visible()
    bob.press("Undo delete")
    expect(bob.text("3 entries.")).to_be_visible()
    bob.press("Re-run")
    expect(bob.chart("map")).to_have_attribute("aria-label", re.compile(f"is {optimum(edited):g}$"), **SOLVED)

    again = visit(ann.page.url.removeprefix(f"{ann.server.url}/"))
    expect(again.text("2 entries.")).to_be_visible()
    again.press("Reopen")
    shows(again, edited)
