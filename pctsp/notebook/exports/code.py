"""The Python that gives a cell's result again. It uses only public names, and users' text enters through `repr`."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from pctsp.analysis.editing.edits import Edit
from pctsp.experiments.results import Results
from pctsp.methods import methods_for
from pctsp.notebook.cell import Cell
from pctsp.notebook.views.cells import RUN_COLUMNS
from pctsp.plots.comparison import CHARTS

OPENING = """import json

import plotly.graph_objects as go

import pctsp

results = []  # of the solves, in order"""
_PLAIN_ARGUMENTS = ("method", "time_limit", "seed")


def reading_code(name: str, data: Mapping[str, Any]) -> str:
    return f"{name} = pctsp.read({json.dumps(data, separators=(',', ':')).encode()!r})"


def json_code(name: str, value: object) -> str:
    return f"{name} = json.loads({json.dumps(value, separators=(',', ':'))!r})"


def edited_code(name: str, edits: Sequence[Edit]) -> str:
    return f"pctsp.edited({name}, {_edits_code(edits)})" if edits else name


def question_code(cell: Cell, instance: str, problem: str) -> str:
    """`instance` is the code for the instance that the question is about."""
    body, settings = cell.body, _settings_code(cell.body["settings"], problem)
    position = "" if body.get("position") is None else f", position={body['position']!r}"
    lines = [f"instance = {instance}"]
    if cell.kind == "solve":
        start = f", start={body['start']!r}" if body.get("start") else ""
        lines += [f"result = pctsp.solve(instance, {settings}{start})", "results.append(result)"]
        lines += ["print(result.verdict, result.objective)", "pctsp.plot(instance, result)"]
    elif cell.kind == "change":
        lines += [f"change = pctsp.what_if(instance, {_edits_code(cell.edits('change'))}, {settings})"]
        lines += ["print(change.summary)", "pctsp.plot(change.instance, change.after)"]
    elif cell.kind == "break-even":
        lines += [f"found = pctsp.break_even(instance, {body['node']!r}{position}, {settings})", "print(found.summary)"]
    elif cell.kind == "ranking":
        lines += [
            f"settings = dict({settings})",
            "best = pctsp.solve(instance, **settings)",
            "nodes = [node for node in range(instance.size) if node not in (instance.depot, instance.end)]",
            f"found = [pctsp.break_even(instance, node{position}, best=best, **settings) for node in nodes]",
            "ranking = sorted((each for each in found if each.cost is not None), key=lambda each: each.cost)",
            "go.Figure(go.Bar(x=[instance.labels[each.node] for each in ranking], y=[each.cost for each in ranking]))"
            '.update_xaxes(type="category")',
        ]
    else:
        up_to = "" if body["up_to"] is None else f", up_to={body['up_to']!r}"
        lines += [
            f"curve = list(pctsp.trade_off(instance, {body['points']!r}, over={body['over']!r}{up_to}, {settings}))",
            "go.Figure(go.Scatter(x=[value for value, _ in curve], y=[result.objective for _, result in curve]))",
        ]
    return "\n".join(lines)


def experiment_code(results: Results, instances: Sequence[str]) -> str:
    named = zip(instances, results.plan.instances, strict=True)
    listed = "".join(f"    {instance}.replace(name={name!r}),\n" for instance, name in named)
    return f"instances = [\n{listed}]\ncomparison = pctsp.compare(instances, {_keywords(results.arguments())})"


def experiment_view_code(cell: Cell) -> str:
    view, settings = cell.body["view"], cell.body["settings"]
    if view in CHARTS:
        return f"comparison.plot({', '.join(filter(None, [repr(view), _keywords(settings)]))})"
    if view == "runs":
        return f"comparison.runs.select({list(RUN_COLUMNS)!r})"
    if view == "differences":
        return "comparison.differences"
    return "print(comparison.by_method)\ncomparison.by_instance"


def _edits_code(edits: Sequence[Edit]) -> str:
    if len(edits) == 1:
        return f"[{edits[0].code()}]"
    return "[\n" + "".join(f"    {edit.code()},\n" for edit in edits) + "]"


def _settings_code(settings: Mapping[str, Any], problem: str) -> str:
    """Options that have their defaults are left out."""
    methods = [method for method in methods_for(problem) if method.name == settings["method"]]
    defaults = {option.name: option.default for method in methods for option in method.options}
    options = {name: value for name, value in settings["options"].items() if value != defaults.get(name)}
    return _keywords({name: settings[name] for name in _PLAIN_ARGUMENTS} | options)


def _keywords(arguments: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name}={value!r}" if name.isidentifier() else f"**{{{name!r}: {value!r}}}"
        for name, value in arguments.items()
    )
