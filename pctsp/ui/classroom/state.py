"""What the pages and the routes of one server share about its class."""

from functools import cache, lru_cache

from pctsp.classroom.challenge import Challenge
from pctsp.classroom.opening import Openings
from pctsp.classroom.store import ClassroomStore
from pctsp.notebook.store import home
from pctsp.ui.server.server import SERVER

_MOST_BROWSERS = 5000  # whose last notebook is remembered
OPENINGS = Openings()

# The notebook that each browser last had open. A scanned link knows no notebook, and can offer this one.
_last_notebooks: dict[str, str] = {}


@cache
def store() -> ClassroomStore:
    return ClassroomStore(home() / "classroom.sqlite")


def challenge_of(code: str) -> Challenge:
    """Raises `InputError` where the link has been withdrawn, or the host now allows no instance of its size."""
    store().link(code)
    challenge = _loaded(code)
    SERVER.caps.check_size(challenge.instance.size)
    return challenge


@lru_cache(maxsize=32)
def _loaded(code: str) -> Challenge:
    return Challenge.load(store(), code)


def note_notebook(browser: str, owner: str) -> None:
    if browser and (browser in _last_notebooks or len(_last_notebooks) < _MOST_BROWSERS):
        _last_notebooks[browser] = owner


def last_notebook(browser: str) -> str | None:
    return _last_notebooks.get(browser)
