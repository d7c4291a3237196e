"""The Python that gives a cell's result again. It uses only public names, and users' text enters through `repr`."""

import json
from collections.abc import Mapping, Sequence
from typing import Any

from pctsp.analysis.editing.edits import Edit
from pctsp.experiments.method_words import changed_options
from pctsp.experiments.results import Results
from pctsp.notebook.kinds.body import ExperimentBody
from pctsp.notebook.kinds.change import edits_code
from pctsp.notebook.kinds.question import Question, QuestionSettings
from pctsp.notebook.views.cells import RUN_COLUMNS
from pctsp.plots.comparison import CHARTS

OPENING = """import json

import plotly.graph_objects as go

import pctsp

results = []  # of the solves, in order"""


def reading_code(name: str, data: Mapping[str, Any]) -> str:
    return f"{name} = pctsp.read({json.dumps(data, separators=(',', ':')).encode()!r})"


def json_code(name: str, value: object) -> str:
    return f"{name} = json.loads({json.dumps(value, separators=(',', ':'))!r})"


def edited_code(name: str, edits: Sequence[Edit]) -> str:
    return f"pctsp.edited({name}, {edits_code(edits)})" if edits else name


def question_code(question: Question, instance: str, problem: str) -> str:
    """`instance` is the code for the instance that the question is about."""
    return "\n".join([f"instance = {instance}", *question.code(_settings_code(question.settings, problem))])


def experiment_code(results: Results, instances: Sequence[str]) -> str:
    named = zip(instances, results.plan.instances, strict=True)
    listed = "".join(f"    {instance}.replace(name={name!r}),\n" for instance, name in named)
    return f"instances = [\n{listed}]\ncomparison = pctsp.compare(instances, {_keywords(results.arguments())})"


def experiment_view_code(content: ExperimentBody) -> str:
    view, settings = content.view, content.settings
    if view in CHARTS:
        return f"comparison.plot({', '.join(filter(None, [repr(view), _keywords(settings)]))})"
    if view == "runs":
        return f"comparison.runs.select({list(RUN_COLUMNS)!r})"
    if view == "differences":
        return "comparison.differences"
    return "print(comparison.by_method)\ncomparison.by_instance"


def _settings_code(settings: QuestionSettings, problem: str) -> str:
    """Options that have their defaults are left out."""
    options = changed_options(settings.method, settings.options, problem)
    return _keywords({"method": settings.method, "time_limit": settings.time_limit, "seed": settings.seed} | options)


def _keywords(arguments: Mapping[str, Any]) -> str:
    return ", ".join(
        f"{name}={value!r}" if name.isidentifier() else f"**{{{name!r}: {value!r}}}"
        for name, value in arguments.items()
    )
