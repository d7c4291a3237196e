"""Limits in the notebook: in its store, its exports, a frozen export, and the instance cell's form."""

import json
from pathlib import Path

import pctsp
from pctsp import Edit, Limit
from pctsp.ui.notebook.instance_form import extended, instance_form, shown_values, typed_edits

FROZEN = Path(__file__).parent / "frozen" / "limits-3.json"
DAY = pctsp.Instance(
    coordinates=[(node, 0) for node in range(5)],
    prizes=[0, 50, 40, 30, 20],
    objective="prize",
    columns={"Type": ["", "it's <b>", "it's <b>", "park", "park"]},
    limits=[Limit([0, 20, 15, 10, 0], most=35, name="Fee (€)")],
)
# Of nodes 1 and 2 only the first is worth 50, and the fees then allow node 3 or node 4, but the last edit not both.
EDITS = [Edit.limit("at most 1 of Type: it's <b>"), Edit.limit_bounds("Fee", 30), Edit.limit(Limit({3: 1, 4: 1}, 1))]
BEST = 80


def noted(path):
    notebook = pctsp.Notebook(path)
    notebook.add(DAY, pctsp.solve(pctsp.edited(DAY, EDITS)), EDITS)
    return notebook


def test_limits_survive_the_store_the_export_and_the_exported_code(tmp_path):
    written = noted(tmp_path / "first.sqlite")
    for number, export in enumerate([written.to_json(), FROZEN.read_text(encoding="utf-8")]):
        assert json.loads(export)["version"] == 3
        merged = pctsp.Notebook(tmp_path / f"{number}.sqlite")
        merged.merge(export.encode())
        (entry,) = merged.entries()
        assert merged.instance(entry).limits == pctsp.edited(DAY, EDITS).limits
        assert entry.result.objective == BEST
    assert "€30 of at most €30" in written.to_html()
    assert "it's <b>" not in written.to_html().replace("&#x27;", "'").split("<script")[0]
    names = {}
    for cell in json.loads(written.to_jupyter())["cells"]:
        if cell["cell_type"] == "code":
            exec("".join(cell["source"]), names)
    assert [value.objective for value in names.values() if isinstance(value, pctsp.Result)] == [BEST]


def test_the_instance_cell_adds_changes_and_removes_limits():
    edits = []
    for name, text in [("limits", "at most 1 of each Type"), ("limits", "3 stops"), ("limit on Fee", "10 to 20")]:
        edits = extended(DAY, edits, typed_edits(pctsp.edited(DAY, edits), name, text))
    edits = extended(DAY, edits, typed_edits(pctsp.edited(DAY, edits), "limit on Type: park", ""))
    shown = shown_values(instance_form(pctsp.edited(DAY, edits)))
    assert {name: text for name, text in shown.items() if name.startswith("limit on")} == {
        "limit on Fee": "10 to 20",
        "limit on Type: it's <b>": "at most 1",
        "limit on stops": "at most 3",
    }
