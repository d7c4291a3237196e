"""`help()` is enough for every public function: each parameter has its line, and the example runs."""

import doctest
import inspect
import re

import pytest

import pctsp

FUNCTIONS = [name for name in pctsp.__all__ if inspect.isfunction(getattr(pctsp, name))]


@pytest.mark.parametrize("name", [*FUNCTIONS, "Instance", "PriorityInstance", "Notebook"])
def test_the_docstring_is_complete_and_its_example_runs(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("pctsp.registry._registered", {})
    public = getattr(pctsp, name)
    text = inspect.getdoc(public)
    described = re.findall(r"(?m)^    \**(\w+): ", text)
    assert set(inspect.signature(public).parameters) <= set(described)
    example = doctest.DocTestParser().get_doctest(text, {"pctsp": pctsp}, name, None, 0)
    assert example.examples
    assert not doctest.DocTestRunner().run(example).failed
