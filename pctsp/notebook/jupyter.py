"""Entries as a Jupyter notebook that solves them again. It uses only the package's public names."""

import html
import json
from typing import Any

from pctsp.analysis.edits import Edit
from pctsp.notebook.entry import Entry, experiment_rows, facts
from pctsp.notebook.store import Store
from pctsp.problem.arrays import plain

_INTRODUCTION = """# pctsp notebook

Each entry is solved again with its method, options and seed. A proven optimum comes out the same.
A run that ended on its time limit, or was stopped, may end elsewhere."""


def write_jupyter(store: Store, entries: list[Entry]) -> str:
    cells = [("markdown", _INTRODUCTION), ("code", "import pctsp\n\nresults = []")]
    names: dict[str, str] = {}
    for entry in entries:
        note = "<br>".join(map(_as_text, entry.note.splitlines()))
        cells.append(
            ("markdown", f"<h2>{_as_text(entry.heading)}</h2>\n<p>{_as_text(facts(entry))}</p>\n<p>{note}</p>")
        )
        if entry.kind != "solve":
            cells.append(("code", f"import json\n\nrows = json.loads({json.dumps(experiment_rows(entry))!r})\nrows"))
            continue
        if (key := entry.instances[0]) not in names:
            names[key] = f"instance_{len(names) + 1}"
            text = json.dumps(store.instance_data(key), separators=(",", ":"))
            cells.append(("data", f"{names[key]} = pctsp.read({text.encode()!r})"))
        cells.append(("code", _solve_again(entry, names[key])))
    metadata = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
    listed = [_cell(number, *cell) for number, cell in enumerate(cells)]
    return json.dumps({"nbformat": 4, "nbformat_minor": 5, "metadata": metadata, "cells": listed}, indent=1) + "\n"


def _solve_again(entry: Entry, name: str) -> str:
    """Whatever came from a user enters the code through `repr`."""
    result, body = entry.result, entry.body
    edits = "".join(f"    pctsp.Edit.{_call(edit)},\n" for edit in entry.edits)
    arguments = f"{result.method!r}, time_limit={body['time_limit']!r}, seed={result.seed!r}"
    arguments += f", start={body['start']!r}" * bool(body["start"]) + f", **{result.options!r}" * bool(result.options)
    return (
        (f"instance = pctsp.edited({name}, [\n{edits}])\n" if edits else f"instance = {name}\n")
        + f"result = pctsp.solve(instance, {arguments})\n"
        + "results.append(result)\n"
        + f"print(result.verdict, result.objective, '(recorded:', {f'{result.objective})'!r})\n"
        + "[instance.labels[node] for node in result.tour or []]"
    )


def _call(edit: Edit) -> str:
    """The call of the class method that makes this edit."""
    nodes, values = edit.nodes, [value if isinstance(value, str) else plain(value) for value in edit.values]
    arguments: list[Any] = [*nodes, *values]
    if edit.kind in ("prizes", "penalties"):
        arguments = [dict(zip(nodes, values, strict=True))]
    elif edit.kind == "position_prizes":
        arguments = [dict(zip(zip(values[::2], nodes, strict=True), values[1::2], strict=True))]
    elif edit.kind == "move":
        arguments = [nodes[0], values]
    elif edit.kind == "add":
        arguments = [values[0], values[3:], *values[1:3]]
    return f"{edit.kind}({', '.join(map(repr, arguments))})"


def _as_text(text: str) -> str:
    """For an HTML block, in which Jupyter reads no Markdown but would still read formulas between dollar signs."""
    return html.escape(" ".join(text.split())).replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")


def _cell(number: int, kind: str, source: str) -> dict[str, Any]:
    cell = {"id": f"cell-{number}", "cell_type": "markdown", "metadata": {}, "source": source}
    if kind == "markdown":
        return cell
    metadata = {"jupyter": {"source_hidden": True}} if kind == "data" else {}
    return cell | {"cell_type": "code", "metadata": metadata, "execution_count": None, "outputs": []}
