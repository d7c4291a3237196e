"""Opening the user's own file or pasted text, and correcting how it was read."""

import io
from dataclasses import dataclass, field, replace
from typing import Any

import polars as pl
import streamlit as st
from streamlit.typing import UploadedFile

from pctsp.formats.completion.draft import COST_PER_UNIT
from pctsp.formats.reading import Preview, preview
from pctsp.formats.tables.roles import ROLES
from pctsp.formats.tables.writer import TEMPLATE
from pctsp.problem.errors import InputError
from pctsp.problem.wording import counted
from pctsp.ui.common.forms import action_button, option_input
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown

_SECOND_FILES = {
    "costs": ("Costs from a second file", "A square table, or a list of from, to and cost."),
    "priority_prizes": ("Priority prizes from a second file", "Positions by nodes, or a list; makes a TSPPP."),
}
_CHOICES: dict[str, tuple[str, dict[Any, str]]] = {
    "decimal": ("Decimal mark", {".": "Point (1.5)", ",": "Comma (1,5)"}),
    "one_way": ("A listed connection goes", {True: "One way", False: "Both ways"}),
}


@dataclass
class Upload:
    """A file, the user's corrections, and what came of reading it so."""

    name: str
    content: bytes
    options: dict[str, Any] = field(default_factory=dict)
    seen: Preview = field(default_factory=lambda: Preview(None))
    opened: str = ""  # the fingerprint of the last instance that it gave
    unfolded: bool = False


def file_inputs(session: Session) -> None:
    def take(file: UploadedFile | None) -> None:
        if file is not None:
            _begin(session, Upload(file.name, file.getvalue()))

    label = "A table (CSV, TSV, xlsx), or a TSPLIB, Chaves or JSON file"
    st.file_uploader(label, key="upload", on_change=session.on_upload("upload", take))
    with st.container(horizontal=True, wrap=False):
        with st.popover("Paste", width="stretch"):
            text = st.text_area("Rows from a spreadsheet, or a whole file", height=200, width=420, placeholder=TEMPLATE)
            action_button(session, "Open this text", lambda: _begin(session, Upload("pasted text", text.encode())))
        st.download_button("Template", TEMPLATE, "template.csv", "text/csv", on_click="ignore", width="stretch")


def _begin(session: Session, upload: Upload) -> None:
    session.memory["upload"] = upload
    _read(session, upload)
    upload.unfolded = bool(upload.seen.error and (upload.seen.header or upload.seen.sheets))


def _read(session: Session, upload: Upload, **changes: Any) -> None:
    """Only a file that reads well takes the place of the open instance."""
    upload.options = {key: value for key, value in (upload.options | changes).items() if value is not None}
    upload.seen = preview(upload.content, name=upload.name, **upload.options)
    if (instance := upload.seen.instance) is not None:
        try:
            workspace, before = session.workspace, session.workspace.history
            workspace.open(instance)
            if upload.opened == before.base.fingerprint and instance.problem == before.base.problem:
                workspace.go_to(
                    replace(workspace.history, setup=before.setup)
                )  # a correction keeps the minimum and objective
            upload.opened = instance.fingerprint
        except InputError as error:
            upload.seen = replace(upload.seen, instance=None, error=f"{upload.name}: {error}")


def reading_panel(session: Session) -> None:
    """The file as it was understood, beside the means to correct that."""
    upload: Upload | None = session.memory.get("upload")
    if upload is None or not (upload.seen.error or upload.opened == session.workspace.history.base.fingerprint):
        return
    if upload.seen.error:
        st.error(f"{as_markdown(upload.seen.error)} The instance below is as it was.", icon=":material/error:")
    header = upload.seen.header
    used = ", ".join(f"{header[at]} as {role}" for role, at in upload.seen.columns.items() if at < len(header))
    label = f"Preview and columns: {used}" if used else "How to read the file"
    key = session.bind("reading", upload.unfolded, lambda now: setattr(upload, "unfolded", now))
    with st.expander(
        as_markdown(label[:130]), upload.unfolded, key=key, icon=":material/table_view:", on_change="rerun"
    ):
        if header:
            left, right = st.columns([3, 2], gap="medium")
            with left:
                _preview_table(upload.seen)
            with right, st.grid(3, min_column_width=100, gap="xsmall"):
                for role in ROLES:
                    _column_input(session, upload, role)
        _option_inputs(session, upload)


def _preview_table(seen: Preview) -> None:
    roles = {column: role for role, column in seen.columns.items()}
    columns = {f"c{at}": [row[at] for row in seen.rows] for at in range(min(40, len(seen.header)))}
    titles = {f"c{at}": title + (f" → {roles[at]}" if at in roles else "") for at, title in enumerate(seen.header)}
    st.dataframe(
        pl.DataFrame(columns),
        height=min(250, 37 + 28 * len(seen.rows)),
        row_height=28,
        column_config=titles,
        alt="The file's first rows",
    )
    st.caption(f"The first {len(seen.rows)} of {counted(seen.row_count, 'row')}, as written.")


def _column_input(session: Session, upload: Upload, role: str) -> None:
    seen = upload.seen

    def write(column: int | None) -> None:
        # A column has one role, so the role that had it gives it up.
        taken = {other: None for other, at in seen.columns.items() if at == column}
        _read(session, upload, columns=upload.options.get("columns", {}) | taken | {role: column})

    column = upload.options.get("columns", {}).get(role, seen.columns.get(role))
    st.selectbox(
        role.capitalize() if len(role) > 1 else role,
        [None, *range(len(seen.header))],
        0 if column is None or column >= len(seen.header) else column + 1,
        format_func=lambda at: (
            "–" if at is None else seen.header[at] + f" ({at + 1})" * (seen.header.count(seen.header[at]) > 1)
        ),
        key=session.bind(f"column-{role}-{id(upload)}", column, write),
        help=ROLES[role],
        placeholder="–",
    )


def _option_inputs(session: Session, upload: Upload) -> None:
    def choice(option: str, label: str, texts: dict[Any, str], **resets: None) -> None:
        value, texts = upload.options.get(option), {None: "As found"} | texts
        key = session.bind(
            f"{option}-{id(upload)}", value, lambda new: _read(session, upload, **{option: new} | resets)
        )
        st.selectbox(
            label, texts, list(texts).index(value), format_func=texts.__getitem__, key=key, placeholder="As found"
        )

    with st.container(horizontal=True):
        unit = upload.options.get("cost_per_unit", 1.0)
        key = session.bind(f"unit-{id(upload)}", unit, lambda new: _read(session, upload, cost_per_unit=new))
        option_input(COST_PER_UNIT, key, unit, "Cost per unit or km")
        if len(upload.seen.sheets) > 1:
            choice("sheet", "Sheet of nodes", {sheet: sheet for sheet in upload.seen.sheets}, columns=None)
        for option, (label, texts) in _CHOICES.items():
            choice(option, label, texts)
    for column, (option, (label, help)) in zip(st.columns(2), _SECOND_FILES.items(), strict=True):
        key = f"second-{option}-{id(upload)}"
        take = session.on_upload(key, _take_second, session, upload, option)
        column.file_uploader(label, key=key, help=help, on_change=take)


def _take_second(session: Session, upload: Upload, option: str, file: UploadedFile | None) -> None:
    second = None
    if file is not None:
        second = io.BytesIO(file.getvalue())
        second.name = file.name
    _read(session, upload, **{option: second})
