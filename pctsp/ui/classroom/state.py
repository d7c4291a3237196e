"""What the pages and the routes of one server share about its class."""

from functools import cache

from pctsp.classroom.store import ClassroomStore
from pctsp.notebook.store import home

_MOST_BROWSERS = 5000  # whose last notebook is remembered

# The notebook that each browser last had open. A scanned link knows no notebook, and can offer this one.
_last_notebooks: dict[str, str] = {}


@cache
def store() -> ClassroomStore:
    return ClassroomStore(home() / "classroom.sqlite")


def note_notebook(browser: str, owner: str) -> None:
    if browser and (browser in _last_notebooks or len(_last_notebooks) < _MOST_BROWSERS):
        _last_notebooks[browser] = owner


def last_notebook(browser: str) -> str | None:
    return _last_notebooks.get(browser)
