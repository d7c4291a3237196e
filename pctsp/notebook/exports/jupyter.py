"""A document, or entries of the history, as a Jupyter notebook with its outputs in place."""

import json
from html import escape

from pctsp.notebook.bodies import reading
from pctsp.notebook.cell import Cell, Freshness
from pctsp.notebook.exports import code
from pctsp.notebook.exports.contents import WARNINGS, Contents, Section, origin
from pctsp.notebook.kinds.body import ExperimentBody, InstanceBody, LessonBody, TableBody, read_edits
from pctsp.notebook.kinds.question import Question
from pctsp.notebook.schema import Json
from pctsp.notebook.store import Store
from pctsp.notebook.views.cells import cell_view, experiment_results, instance_reader
from pctsp.notebook.views.markdown import markdown_for_jupyter
from pctsp.notebook.views.markup import table_html
from pctsp.notebook.views.view import CellView, Chart
from pctsp.problem.errors import InputError

_INTRODUCTION = (
    "The outputs are those recorded by pctsp. Running a cell computes it again with the same method, options and "
    "seed. A proven optimum comes out the same; a run that ended on its time limit may end elsewhere."
)
_METADATA = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}


def write_jupyter(store: Store, contents: Contents) -> str:
    writer = _Writer(store)
    writer.markdown(f"<h1>{_as_text(contents.title)}</h1>\n\n*{_INTRODUCTION}*")
    writer.code(code.OPENING)
    for section in contents.sections():
        writer.section(section)
    notebook = {"nbformat": 4, "nbformat_minor": 5, "metadata": _METADATA, "cells": writer.cells}
    return json.dumps(notebook, indent=1) + "\n"


class _Writer:
    """Writes Jupyter's cells from the top, and defines each variable before the first cell that needs it."""

    def __init__(self, store: Store) -> None:
        self.cells: list[Json] = []
        self._store, self._read = store, instance_reader(store)
        self._stored: dict[tuple[str, str | None], str] = {}  # the variable of each stored instance, by key and name
        self._edited: dict[str, str] = {}  # the variable of each instance cell, by its id
        self._last_experiment = ""  # the code that made `comparison`

    def markdown(self, source: str) -> None:
        self.cells.append({"id": f"cell-{len(self.cells)}", "cell_type": "markdown", "metadata": {}, "source": source})

    def code(self, source: str, outputs: list[Json] | None = None, hidden: bool = False) -> None:
        metadata = {"jupyter": {"source_hidden": True}} if hidden else {}
        cell = {"id": f"cell-{len(self.cells)}", "cell_type": "code", "metadata": metadata, "source": source}
        self.cells.append(cell | {"execution_count": None, "outputs": outputs or []})

    def section(self, section: Section) -> None:
        cell, entry = section.cell, section.entry
        if cell.kind == "text":
            self.markdown(markdown_for_jupyter(cell.body["text"]))
            return
        view = cell_view(cell, self._read)
        words = [f"<h3>{_as_text(view.title if entry is None else entry.heading)}</h3>"]
        lines = [section.label, WARNINGS.get(section.freshness, ""), "" if entry is None else origin(entry)]
        words += [f"<p><i>{_as_text(line)}</i></p>" for line in lines if line]
        self.markdown("\n".join(words))
        try:
            with reading("This cell"):
                self._result(section, _outputs(view) if section.freshness == Freshness.CURRENT else [], view)
        except InputError as error:
            self.markdown(f"<p>{_as_text(str(error))}</p>")
        texts = ["<br>".join(map(_as_text, text.splitlines())) for text in (cell.caption, cell.note)]
        if any(texts):
            self.markdown("\n".join(f"<p>{text}</p>" for text in texts if text))

    def _result(self, section: Section, outputs: list[Json], view: CellView) -> None:
        cell, content = section.cell, section.cell.content
        if isinstance(content, InstanceBody):
            name, definition = self._instance_cell(cell)
            self.code(f"{definition}pctsp.plot({name})", outputs)
        elif isinstance(content, Question):
            if section.source is None:
                definition, instance = "", code.edited_code(self._stored_instance(cell), cell.edits())
            else:
                name, definition = self._instance_cell(section.source)
                instance = code.edited_code(name, read_edits(content.edits))
            problem = self._read(cell.instances[0], content.name).problem
            self.code(definition + code.question_code(content, instance, problem), outputs)
        elif isinstance(content, ExperimentBody):
            results = experiment_results(content, cell, self._read)
            running = code.experiment_code(
                results, [self._stored_instance(cell, at) for at in range(len(cell.instances))]
            )
            first = "" if running == self._last_experiment else f"{running}\n"
            self.code(first + code.experiment_view_code(content), outputs)
            self._last_experiment = running
        elif isinstance(content, LessonBody):
            # A lesson has no public function, so its step is given as it was seen.
            formulas = [markdown_for_jupyter(f"$${latex}$$") for latex in view.formulas]
            self.markdown("\n\n".join([*(f"<p>{_as_text(text)}</p>" for text in view.remarks), *formulas]))
            for chart in view.charts:
                drawing = f"{code.json_code('figure', chart.figure)}\ngo.Figure(figure, skip_invalid=True)"
                self.code(drawing, [_chart_output(chart)], hidden=True)
        elif isinstance(content, TableBody):
            self.code(f"{code.json_code('rows', content.scalar_rows())}\nrows", outputs)

    def _stored_instance(self, cell: Cell, at: int = 0) -> str:
        key, name = cell.instances[at], getattr(cell.content, "name", None)
        if (key, name) not in self._stored:
            data = self._store.instance_data(key) | ({} if name is None else {"name": name})
            self._stored[key, name] = f"instance_{len(self._stored) + 1}"
            self.code(code.reading_code(self._stored[key, name], data), hidden=True)
        return self._stored[key, name]

    def _instance_cell(self, cell: Cell) -> tuple[str, str]:
        """Its variable, and the line that defines it where that has not been done."""
        stored, edits = self._stored_instance(cell), cell.edits()
        if not edits:
            return stored, ""
        if cell.id in self._edited:
            return self._edited[cell.id], ""
        name = self._edited[cell.id] = f"edited_{len(self._edited) + 1}"
        return name, f"{name} = {code.edited_code(stored, edits)}\n"


def _outputs(view: CellView) -> list[Json]:
    verdict = "" if view.verdict is None else view.verdict.words
    figures = " · ".join(f"{label}: {text}" for label, text in view.figures.items())
    lines = [line for line in (verdict, view.answer, *view.remarks, figures) if line]
    tables = [
        f"<details><summary>{escape(table.title)}</summary>{table_html(table)}</details>"
        if table.folded
        else table_html(table)
        for table in view.tables
    ]
    markup = "".join(f"<p>{escape(line)}</p>" for line in lines) + "".join(tables)
    text = _display({"text/plain": "\n".join(lines) or view.title, "text/html": _without_formulas(markup)})
    return [text, *map(_chart_output, view.charts)]


def _chart_output(chart: Chart) -> Json:
    layout = chart.figure["layout"] | {"height": chart.height, "paper_bgcolor": "white"}
    return _display({"application/vnd.plotly.v1+json": chart.figure | {"layout": layout}, "text/plain": chart.alt})


def _display(data: Json) -> Json:
    return {"output_type": "display_data", "data": data, "metadata": {}}


def _as_text(text: str) -> str:
    """For an HTML block, in which Jupyter reads no Markdown."""
    return _without_formulas(escape(" ".join(text.split())))


def _without_formulas(markup: str) -> str:
    """Jupyter reads formulas between dollar signs even in HTML, unless the signs are in elements of their own."""
    return markup.replace("$", "<span>$</span>").replace("\\", "<span>\\</span>")
