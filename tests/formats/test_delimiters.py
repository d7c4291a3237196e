"""Instances, tours and best known values are split at the same delimiters."""

import pytest

import pctsp
from pctsp.experiments.best_known import read_references


@pytest.mark.parametrize("delimiter", ["\t", ";", ",", "|", " | "])
def test_every_table_takes_every_delimiter(delimiter):
    instance = pctsp.read('name/x/y\nHome/0/0\n"Mill, old"/3/4\nFarm/6/0\n'.replace("/", delimiter))
    assert instance.labels == ("Home", "Mill, old", "Farm")
    assert pctsp.read_tour(instance, 'stop/name\n2/"Mill, old"\n0/Home\n1/Farm\n'.replace("/", delimiter)) == [0, 2, 1]
    references = read_references('instance/value\n"a, b"/17.5\neil51/426*\n'.replace("/", delimiter))
    assert [(each.name, each.best) for each in references] == [("a, b", (17.5, False)), ("eil51", (426, True))]
