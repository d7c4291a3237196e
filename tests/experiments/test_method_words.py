"""Readers get a method's title, while programs and files keep its label."""

import pctsp
from pctsp.experiments.configuration import Configuration
from pctsp.experiments.method_words import key_to_methods, with_titles
from pctsp.experiments.presets import find_preset
from pctsp.experiments.results import in_words
from pctsp.experiments.runs_file import runs_csv
from pctsp.plots.comparison import sweep_chart


def test_a_report_words_the_methods_that_the_tables_and_the_runs_file_label(tmp_path):
    labels = ["bc:as_published=false", "bc:as_published=true"]
    results = pctsp.compare([pctsp.generate("uniform", 6)], labels, seeds=1, time_limit=60)
    notebook = pctsp.Notebook(tmp_path / "notebook.sqlite")
    entry = notebook.add_experiment(results, "summary", "differences", "runs", "gap", "sweep")
    report = notebook.to_html()
    assert "Branch-and-cut (as published)" in report
    assert "as_published" not in report
    sweep = sweep_chart(in_words(results))
    assert [(trace.name, list(trace.x)) for trace in sweep.data] == [("Branch-and-cut", ["no", "yes"])]

    assert results.by_method["method"].to_list() == labels
    assert labels[1] in runs_csv(in_words(results).records)
    assert entry.body["version"] == 1


def test_every_method_gets_a_title_of_its_own():
    configurations = [
        Configuration("auto"),
        Configuration("auto", {"threads": 0}),
        Configuration("tabu"),
        Configuration("tabu", {"tenure": 0}),
        Configuration("not-installed"),
        Configuration("bc", title="Mine"),
    ]
    assert [each.title for each in with_titles(configurations, "TSPPP")] == [
        *("Automatic", "Automatic (processor cores automatic)"),
        *("Adaptive tabu search", "Adaptive tabu search (2)", "not-installed", "Mine"),
    ]


def test_the_short_names_of_a_preset_are_spelled_out():
    key = key_to_methods(find_preset("clustering").configurations)
    assert key == "cs: Clustering search · grasp: GRASP with VNS · bc: Branch-and-cut"
