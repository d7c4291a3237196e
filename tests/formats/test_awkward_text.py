"""Every instance and tour that we write reads back as it was, whatever its labels, name and columns hold."""

import os
import stat
from pathlib import Path

import numpy as np
import pytest

import pctsp
from pctsp.formats.tours.writing import EXPORTS
from tests.formats.test_round_trips import varied_instance
from tests.formats.test_tours import result_of
from tests.support import awkward_priority_trip, awkward_trip

PIECES = [
    *("", " ", "\t", "\n", "\r", "\r\n", "\0", "\x1a", "\x85", "\xa0", "\u200b", "\u2028", "\ufeff", "\ud800"),
    *(",", ";", "|", '"', "'", "\\", "#", "*", "=", "-", "---", "<", "&", "[", "{", "```", '="1"', "'=1", "=1"),
    *("Aldi", "Aldi", "aldi", "Aldi (2)", "é", "e\u0301", "東京", "🚚", "_x000D_", "<r>a</r>", "x" * 40_000),
    *("0", "1", "2", "1.0", "2.0", "007", "1e5", "1,5", "NA", "null", "NaN", "#N/A", "TRUE", "12:30", "9-17"),
    *("name", "x", "prize", "depot", "Depot", "end", "any", "yes", "Total", "position 1", "Source:", "stop", "node"),
    *("# budget: 3", "# end: any", "EOF", "NODE_COORD_SECTION", "DIMENSION: 3", "TOUR_SECTION", "Node number"),
]


def awkward_texts(random, count):
    """Drawn from a few pieces, so that texts often repeat or look alike."""
    few = random.integers(len(PIECES), size=6)
    return ["".join(PIECES[at] for at in random.choice(few, random.choice([1, 1, 2, 3]))) for _ in range(count)]


def with_awkward_text(seed):
    random = np.random.default_rng(seed)
    instance = (varied_instance, awkward_trip, varied_instance, awkward_priority_trip, varied_instance)[seed % 5](seed)
    columns = {header: awkward_texts(random, instance.size) for header in awkward_texts(random, seed % 3)}
    labels, (name,) = awkward_texts(random, instance.size), awkward_texts(random, 1)
    return instance.replace(labels=labels, name=name or "named", columns=columns)


@pytest.mark.parametrize("suffix", [".json", ".tsp", ".csv"])
@pytest.mark.slow
def test_an_instance_reads_back_whatever_its_text(tmp_path, suffix):
    for seed in range(60):
        instance, path = with_awkward_text(seed), tmp_path / f"file{suffix}"
        pctsp.write(instance, path)
        again = pctsp.read(path)
        assert (again, again.columns) == (instance, instance.columns), seed
        assert again.name == ("file" if suffix == ".csv" else instance.name), seed


@pytest.mark.parametrize("suffix", [entry.name for entry in EXPORTS if entry.name != "html"])
def test_a_tour_reads_back_whatever_its_labels(tmp_path, suffix):
    for seed in range(15 if suffix == "xlsx" else 50):
        instance, tour = awkward_tour(seed)
        pctsp.write_tour(instance, result_of(tour), tmp_path / f"tour.{suffix}")
        assert pctsp.read_tour(instance, tmp_path / f"tour.{suffix}") == tour, seed


def awkward_tour(seed):
    random = np.random.default_rng(seed)
    instance = pctsp.Instance(
        coordinates=random.uniform(40, 50, (5, 2)),
        metric="great_circle",
        labels=awkward_texts(random, 5),
        name=awkward_texts(random, 1)[0],
        columns={header: awkward_texts(random, 5) for header in awkward_texts(random, seed % 3)},
        end="any" if seed % 2 else None,
    )
    return instance, [0, *random.permutation([1, 2, 3, 4])[: seed % 5].tolist()]


@pytest.mark.parametrize("suffix", [".json", ".tsp", ".csv"])
@pytest.mark.parametrize(
    "arguments",
    [
        {"costs": [[0, 4], [9, 0]], "cost_per_unit": 2},
        {"costs": [[0, 4], [9, 0]], "labels": ["St.\xa0Anne", "# budget: 3"]},
        {"coordinates": [[0, 0, 1], [3, 4, 5]]},
        {"coordinates": [[-0.0, 0], [3, 4]]},
        {"coordinates": [[10, 179], [11, 181]], "metric": "great_circle"},
        {"coordinates": [[0, 0], [3, 4]], "name": "x" * 40_000},
    ],
    ids=range(6),
)
def test_what_once_changed_on_the_way_reads_back(tmp_path, arguments, suffix):
    instance = pctsp.Instance(prizes=1, **arguments)
    pctsp.write(instance, tmp_path / f"file{suffix}")
    assert pctsp.read(tmp_path / f"file{suffix}") == instance


def test_a_table_with_exact_text_stays_readable_and_may_be_edited():
    text = (Path(__file__).parent / "frozen" / "exact-text.csv").read_text()
    instance = pctsp.read(text)
    assert (instance.labels, instance.columns) == (("", "Aldi", "Aldi"), {"Note ": ("", " a", "b")})
    edited = pctsp.read(text.replace("Aldi (2),6", "Lidl,6").replace(",a\n", ",c\n"))
    assert (edited.labels, edited.columns) == (("", "Aldi", "Lidl"), {"Note ": ("", "c", "b")})


def test_an_edited_name_counts_before_the_node_number_beside_it():
    instance = pctsp.Instance(np.ones((4, 4)), labels=["Home", "Aldi", "Aldi", "Mill"])
    assert pctsp.read_tour(instance, "stop,name,node_number\n0,Home,1\n1,Aldi,3\n2,Mill,2\n") == [0, 2, 3]


@pytest.mark.skipif(os.name == "nt", reason="Windows has no modes")
@pytest.mark.parametrize("mode", [0o600, 0o664, 0o400])
def test_writing_over_a_file_keeps_its_mode_and_the_link_to_it(tmp_path, mode):
    instance, target, link = pctsp.generate("uniform", 4), tmp_path / ("x" * 250 + ".csv"), tmp_path / "link.csv"
    target.touch()
    target.chmod(mode)
    link.symlink_to(target)
    pctsp.write(instance, link)
    assert pctsp.read(target) == instance
    pctsp.write_tour(instance, result_of([0, 2]), link)
    assert pctsp.read_tour(instance, target) == [0, 2]
    assert (stat.S_IMODE(target.stat().st_mode), link.is_symlink(), len(list(tmp_path.iterdir()))) == (mode, True, 2)
