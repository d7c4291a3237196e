"""An experiment's tables for other programs and for print: CSV, Parquet and LaTeX."""

import io
from collections.abc import Callable

import polars as pl

from pctsp.experiments.results import Results
from pctsp.experiments.significance import LEVEL, p_in_words
from pctsp.experiments.summary import for_reading
from pctsp.formats.tables.writer import csv_text

HEADINGS = {
    "instance": "Instance",
    "method": "Method",
    "nodes": "Nodes",
    "runs": "Runs",
    "best": "Best",
    "mean": "Mean",
    "deviation": "Deviation",
    "best_known": "Best known",
    "known_optimal": "Is optimum",
    "gap": "Gap %",
    "best_gap": "Best gap %",
    "mean_gap": "Mean gap %",
    "worst_gap": "Worst gap %",
    "at_best": "At best known",
    "bound": "Bound",
    "relaxation": "Relaxation",
    "subtour_cuts": "Subtour cuts",
    "other_cuts": "Other cuts",
    "seconds_to_best": "To best (s)",
    "seconds": "Time (s)",
    "proven": "Proven",
    "no_tour": "No tour",
    "failed": "Failed",
    "p": "p",
    "p_holm": "p (Holm)",
}
# What a reader is shown of each run.
RUN_COLUMNS = ("instance", "method", "seed", "objective", "bound", "gap", "status", "seconds_to_best", "seconds")
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\n": " "}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}
)


def heading(column: str) -> str:
    return HEADINGS.get(column, column.replace("_", " ").capitalize())


def printed(column: str, value: object) -> str:
    """A cell as a paper would print it."""
    if value is None or isinstance(value, bool):
        return {None: "", True: "yes", False: "no"}[value]
    if not isinstance(value, float):
        return str(value)
    if column in ("p", "p_holm"):
        return p_in_words(value).removeprefix("p ").removeprefix("= ")
    if column.endswith("gap") or column.startswith("seconds"):
        return f"{value:.2f}"
    return f"{value:.4g}" if abs(value) < 1 else f"{value:.2f}".removesuffix(".00")


def printed_rows(table: pl.DataFrame) -> tuple[list[str], list[list[str]]]:
    """The headings and the cells of a table, without the columns that say nothing."""
    table = for_reading(table)
    rows = [[printed(column, value) for column, value in row.items()] for row in table.iter_rows(named=True)]
    return list(map(heading, table.columns)), rows


def as_csv(table: pl.DataFrame) -> bytes:
    return csv_text([table.columns, *table.iter_rows()]).encode(errors="replace")


def as_parquet(table: pl.DataFrame) -> bytes:
    stream = io.BytesIO()
    table.write_parquet(stream)
    return stream.getvalue()


def as_latex(results: Results) -> bytes:
    """One `tabular` for the booktabs package, with the tests of the differences at its foot.

    Each instance is named once, and a value that reaches the best known is bold.
    """
    table = for_reading(results.by_instance)
    columns = [name for name in table.columns if name not in ("known_optimal", "runs", "best_gap")]
    aligns = "".join("l" if table[name].dtype == pl.String else "r" for name in columns)
    headings = " & ".join(HEADINGS[name].translate(_LATEX) for name in columns)
    lines = [r"% Needs \usepackage{booktabs}. An asterisk marks a proven optimum.", rf"\begin{{tabular}}{{{aligns}}}"]
    lines += [r"\toprule", headings + r" \\"]
    instance = None
    order = {name: at for at, name in enumerate(results.plan.instances)}
    for row in sorted(table.iter_rows(named=True), key=lambda row: order[row["instance"]]):
        cells = {name: printed(name, row[name]).translate(_LATEX) for name in columns}
        if row.get("best_gap") is not None and row["best_gap"] <= 0:
            cells["best"] = rf"\textbf{{{cells['best']}}}"
        if row.get("known_optimal") and "best_known" in cells:
            cells["best_known"] += "$^*$"
        if row["instance"] == instance:
            cells |= {name: "" for name in ("instance", "nodes", "best_known") if name in cells}
        else:
            lines.append(r"\midrule")
        instance = row["instance"]
        lines.append(" & ".join(cells.values()) + r" \\")
    if notes := _latex_tests(results.differences):
        lines += [r"\midrule", *(rf"\multicolumn{{{len(columns)}}}{{l}}{{{note}}} \\" for note in notes)]
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""]).encode(errors="replace")


def _latex_tests(tests: pl.DataFrame) -> list[str]:
    if tests.is_empty():
        return []
    notes = [rf"Wins/ties/losses, and Wilcoxon's signed-rank test with Holm's correction (bold: $p < {LEVEL}$)"]
    for test in tests.iter_rows(named=True):
        pair = f"{test['method']} against {test['against']}".translate(_LATEX)
        score = f"{test['wins']}/{test['ties']}/{test['losses']}"
        note = f"{pair}, {test['measure']} by {test['paired_by']}: {score}, ${p_in_words(test['p_holm'])}$"
        notes.append(rf"\textbf{{{note}}}" if test["significant"] else note)
    return notes


# The summary, by the suffix of its file.
EXPORTS: dict[str, Callable[[Results], bytes]] = {
    "csv": lambda results: as_csv(results.by_instance),
    "parquet": lambda results: as_parquet(results.by_instance),
    "tex": as_latex,
}
