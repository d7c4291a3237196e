"""Runs whose tables can be worked out by hand."""

import pctsp
from pctsp.experiments.configuration import Configuration
from pctsp.experiments.plan import Plan
from pctsp.experiments.results import Results
from pctsp.experiments.runs import RunRecord


def row(instance, method, seed, *history, maximise=False, **more):
    outcome = {"objective": history[-1][1], "seconds_to_best": history[-1][0], "seconds": 4.0} if history else {}
    fields = {"status": "feasible" if history else "failed", "problem": "PCTSP", "nodes": 5, "time_limit": 4} | outcome
    place = {"instance": instance, "method": method, "seed": seed, "key": f"r{instance}{method}{seed}"}
    return RunRecord(**place, maximise=maximise, history=[list(point) for point in history], **fields | more)


ROWS = [
    row("a_1", "exact", 1, (1, 150), (2, 100), status="optimal", bound=100),
    row("a_1", "quick", 1, (0.5, 100)),
    row("a_1", "exact", 2, (1, 100), status="optimal", bound=100),
    row("a_1", "quick", 2, (0.5, 110)),
    row("=b", "exact", 1, message="It broke.", maximise=True),
    row("=b", "quick", 1, (0.5, -50), maximise=True),
    row("=b", "exact", 2, (1, -40), bound=-30, maximise=True),
    row("=b", "quick", 2, (0.5, -44), maximise=True),
]


def results_of(rows, best_known=None):
    instances = dict.fromkeys((each.instance for each in rows), pctsp.generate("uniform", 5))
    configurations = tuple(map(Configuration.parse, dict.fromkeys(each.method for each in rows)))
    return Results(Plan(instances, configurations, 2, 4, best_known or {}), rows)
