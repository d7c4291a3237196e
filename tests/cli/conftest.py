import sys
from types import SimpleNamespace

import pytest

from pctsp.cli import main


@pytest.fixture
def command(monkeypatch, capsys, tmp_path):
    """Runs the command in this process, which spares starting Python, with `tmp_path` as the working folder."""
    monkeypatch.chdir(tmp_path)

    def call(*arguments):
        monkeypatch.setattr(sys, "argv", ["pctsp", *map(str, arguments)])
        with pytest.raises(SystemExit) as ended:
            main()
        out, err = capsys.readouterr()
        return SimpleNamespace(code=ended.value.code, out=out, err=err)

    return call
