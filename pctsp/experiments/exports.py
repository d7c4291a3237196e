"""An experiment's tables for other programs and for print: CSV, Parquet and LaTeX."""

import io
from collections.abc import Callable

import polars as pl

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
}
_LATEX = str.maketrans(
    {sign: "\\" + sign for sign in "&%$#_{}"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\n": " "}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}"}
)


def printed(column: str, value: object) -> str:
    """A cell as a paper would print it."""
    if value is None or isinstance(value, bool):
        return {None: "", True: "yes", False: "no"}[value]
    if not isinstance(value, float):
        return str(value)
    if column.endswith("gap") or column.startswith("seconds"):
        return f"{value:.2f}"
    return f"{value:.4g}" if abs(value) < 1 else f"{value:.2f}".removesuffix(".00")


def as_csv(table: pl.DataFrame) -> bytes:
    return csv_text([table.columns, *table.iter_rows()]).encode(errors="replace")


def as_parquet(table: pl.DataFrame) -> bytes:
    stream = io.BytesIO()
    table.write_parquet(stream)
    return stream.getvalue()


def as_latex(table: pl.DataFrame) -> bytes:
    """A `tabular` for the booktabs package. Each instance is named once, and a value that is the best known is bold."""
    table = for_reading(table)
    columns = [name for name in table.columns if name not in ("known_optimal", "runs", "best_gap")]
    aligns = "".join("l" if table[name].dtype == pl.String else "r" for name in columns)
    headings = " & ".join(HEADINGS[name].translate(_LATEX) for name in columns)
    lines = [r"% Needs \usepackage{booktabs}. An asterisk marks a proven optimum.", rf"\begin{{tabular}}{{{aligns}}}"]
    lines += [r"\toprule", headings + r" \\"]
    instance = None
    for row in table.iter_rows(named=True):
        cells = {name: printed(name, row[name]).translate(_LATEX) for name in columns}
        if row.get("best_gap") == 0:
            cells["best"] = rf"\textbf{{{cells['best']}}}"
        if row.get("known_optimal") and "best_known" in cells:
            cells["best_known"] += "$^*$"
        if row["instance"] == instance:
            cells |= {name: "" for name in ("instance", "nodes", "best_known") if name in cells}
        else:
            lines.append(r"\midrule")
        instance = row["instance"]
        lines.append(" & ".join(cells.values()) + r" \\")
    return "\n".join([*lines, r"\bottomrule", r"\end{tabular}", ""]).encode(errors="replace")


EXPORTS: dict[str, Callable[[pl.DataFrame], bytes]] = {"csv": as_csv, "parquet": as_parquet, "tex": as_latex}
