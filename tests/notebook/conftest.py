import shutil

import pytest

import pctsp
from tests.notebook.samples import write_every_kind


@pytest.fixture(scope="session")
def written_once(tmp_path_factory):
    notebook = pctsp.Notebook(tmp_path_factory.mktemp("written") / "written.sqlite")
    write_every_kind(notebook)
    return notebook.store.path


@pytest.fixture
def written(written_once, tmp_path):
    """A notebook whose main document has a cell of every kind."""
    return pctsp.Notebook(shutil.copy(written_once, tmp_path))
