"""A day on the clock in the notebook: in its store, its exports, a frozen export, and the instance cell's form."""

import json
from pathlib import Path

import pctsp
from pctsp import Edit
from pctsp.notebook.store import instance_key
from pctsp.notebook.views.questions import instance_view
from pctsp.ui.notebook.instance_form import extended, instance_form, shown_values, typed_edits
from tests.analysis.days import DAY, FARM, HOURS, INN, MILL, PLACES, SHOP, TUESDAY

FROZEN = Path(__file__).parent / "frozen" / "day-3.json"
EDITS = [
    Edit.day("08:00", "15:00"),
    Edit.date(TUESDAY),
    Edit.breaks("30 min between 12:00 and 13:30"),
    Edit.hours({SHOP: "closed"}),
    Edit.windows({MILL: [(8, 8.5), (16, None)]}),
    Edit.appointment(INN, "11:00"),
    Edit.length_unit("min"),
]
# The Mill at 08:30, the Farm at 09:30, the Inn at 11:00, and home at 13:30, which is early enough to need no break.
BEST, END = 110, 13.5 * 60


def noted(path):
    notebook = pctsp.Notebook(path)
    notebook.add(DAY, pctsp.solve(pctsp.edited(DAY, EDITS)), EDITS)
    return notebook


def test_a_day_survives_the_store_the_export_and_the_exported_code(tmp_path):
    written, day = noted(tmp_path / "first.sqlite"), pctsp.edited(DAY, EDITS)
    for number, export in enumerate([written.to_json(), FROZEN.read_text(encoding="utf-8")]):
        assert json.loads(export)["version"] == 3
        merged = pctsp.Notebook(tmp_path / f"{number}.sqlite")
        merged.merge(export.encode())
        (entry,) = merged.entries()
        assert instance_key(merged.instance(entry)) == instance_key(day)
        assert (entry.result.objective, entry.result.schedule.end) == (BEST, END)
    report = written.to_html().split("<script")[0]
    assert "08:00 to 13:30" in report
    assert ">09:30</td>" in report
    names = {}
    for cell in json.loads(written.to_jupyter())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert [value.objective for value in names.values() if isinstance(value, pctsp.Result)] == [BEST]


def test_instances_that_differ_only_in_their_date_or_hours_are_stored_apart():
    others = [DAY.replace(date="2027-03-08"), DAY.replace(hours=HOURS | {FARM: "off"})]
    assert len({instance_key(each) for each in [DAY, *others]}) == 3


def test_the_instance_cell_leads_to_a_day_that_keeps_the_hours():
    base, edits = PLACES.replace(hours=HOURS), []
    assert "are ignored" in " ".join(instance_view(base, edits).remarks)
    entries = [("date", "2027-03-02"), ("date", "Monday"), ("start_time", "8:30"), ("day_end", "16:30")]
    entries += [(f"Appointment:{MILL}", "10:00"), (f"Appointment:{MILL}", "")]
    for name, text in entries:
        edits = extended(base, edits, typed_edits(pctsp.edited(base, edits), name, text))
    assert pctsp.edited(base, edits) == DAY
    assert "ignored" not in " ".join(instance_view(base, edits).remarks)
    shown = shown_values(instance_form(DAY))
    assert [shown[name] for name in ("start_time", "day_end", f"Hours:{MILL}")] == ["08:30", "16:30", HOURS[MILL]]
