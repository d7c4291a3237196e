"""`read`: recognises a format from its content, and hands it to its reader."""

from pctsp.formats.chaves import read_numbers
from pctsp.formats.json_format import read_json
from pctsp.formats.source import Readable, open_source
from pctsp.formats.tsplib.reader import read_tsplib
from pctsp.formats.tsplib.sections import is_tsplib
from pctsp.problem.evaluation import AnyInstance


def read(
    source: Readable,
    *,
    min_prize: float | str | None = None,
    objective: str | None = None,
    cost_per_unit: float | None = None,
    encoding: str | None = None,
    name: str | None = None,
) -> AnyInstance:
    """Opens an instance from a path, bytes, an open file or text. What was assumed is in its `notices`."""
    opened = open_source(source, name, encoding)
    if opened.text[:1000].lstrip().startswith(("{", "[")):
        draft = read_json(opened)
    else:
        draft = read_tsplib(opened) if is_tsplib(opened.text) else read_numbers(opened)
    return draft.completed(opened, min_prize, objective, cost_per_unit)
