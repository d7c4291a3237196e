"""Damages small files of every format at random. Whatever the bytes, `read` gives an instance or an `InputError`."""

import contextlib
import json
import random
import re
import warnings
import zipfile
from io import BytesIO

import pctsp
from pctsp.formats.account import account_of
from pctsp.formats.writing import FORMATS
from tests.formats.helpers import archive
from tests.formats.tables import test_connections, test_matrices, test_node_tables, test_places
from tests.formats.tables.test_cost_tables import EXTRAS, NODES, TABLES
from tests.formats.tables.test_matrices import labelled, text
from tests.formats.tables.test_matrices_in_tables import IN_CODE, PRIZES, followed
from tests.formats.test_benchmark_formats import CHAVES, PCTSP, SOLOMON
from tests.formats.test_set_files import GTSP, SOP
from tests.formats.test_stored_limits import SHOPS
from tests.formats.test_trip_files import BY_POSITION, FARM, TOWNS, WAITING

SOURCES = [
    *(PCTSP, CHAVES, SOLOMON, TOWNS, "30 1\n0 0 0\n1 1 0\n3 4 20\n", "n 3\nm 1\ntmax 9\n0 0 0\n3 4 5\n1 1 0\n"),
    *(FORMATS[name].text(trip) for name in ("json", "tsplib", "csv") for trip in (FARM, WAITING, BY_POSITION, SHOPS)),
    "N: 4\nM: 2\n1 1 2\n2 3 4\n0 1 2 3\n1 0 4 5\n2 4 0 6\n3 5 7 0\n",
    *(GTSP, SOP, SOP.replace("START_SET: 0\nEND_SET: 0", "START_SET: 1\nEND_SET: 2")),
    *(source for cases in (TABLES, test_matrices.SAME) for source, _ in cases.values()),
    *(source for cases in (EXTRAS, test_node_tables.SAME, test_places.SAME) for source in cases.values()),
    *test_connections.LISTS.values(),
    test_connections.ROADS,
    *IN_CODE.values(),
    text(followed(labelled(), ["Prize", *PRIZES])),
    "Ash 33° 57' 10\" S, 71° 7' 30\" W\nElm 34° 16' 5\" S, 70° 45' 1\" W\n",
    "1,S,33°,57',W,71°,7'\n2,S,34°,16',W,70°,45'\n",
    *(json.dumps(response) for response, _ in test_connections.RESPONSES.values()),
]
SEEDS = [
    source.encode() if isinstance(source, str) else source for source in SOURCES if isinstance(source, str | bytes)
]
PIECES = [
    *(
        "",
        "",
        "0",
        "-1",
        "1e999",
        "1e300",
        "9" * 30,
        "nan",
        "null",
        "[]",
        "{}",
        "true",
        "1:99",
        "5 km",
        "2 h",
        "²",
        "٣",
    ),
    *("Total", "Depot", "x", "from", "N", "°", "# end: 7", *'\n,; \t"-0.#\x00'),
]
OPTIONS = [
    *({}, {}, {}, {"budget": "8 h", "speed": 50}, {"budget": 30, "cost_per_unit": 2}, {"shortest_paths": True}),
    *(
        {"leave_out": ["unplaced", "far", "hidden"]},
        {"leave_out": "2"},
        {"leave_out": "Farm"},
        {"metric": "great_circle"},
        {"end": "2"},
        {"depot": "2"},
        {"limits": "at most 2 stops"},
    ),
    *({"layout": layout} for layout in ("nodes", "matrix", "connections", "benchmark")),
    *({"header_row": 0}, {"header_row": 2}, {"separator": "words"}, {"matrix_labels": "none"}, {"no_connection": 0}),
    *({"columns": {"x": 1, "y": 2}}, {"columns": {"lat_lon": 1, "service": 0}}, {"columns": {"from": 0, "to": 1}}),
]


def damaged(data, draw):
    if data.startswith(b"PK") and draw.random() < 0.8:
        with zipfile.ZipFile(BytesIO(data)) as zipped:
            members = {name: zipped.read(name) for name in zipped.namelist()}
        name = draw.choice([name for name in members if re.search("sheet|content|kml|workbook|styles", name)])
        return archive(**members | {name: damaged(members[name], draw)})
    parts = re.findall(rb"[\w.]+|.", data, re.DOTALL)
    for _ in range(draw.randint(0, 4)):
        at = draw.randrange(len(parts) + 1)
        piece = draw.choice(
            [draw.choice(PIECES).encode(), draw.choice(parts or [b""]), bytes([draw.randrange(256)])][
                : draw.randint(1, 3)
            ]
        )
        parts[at : at + draw.choice([0, 1, 1, 1, 2, 9, 9999])] = [piece]
    lines = b"".join(parts).split(b"\n")
    if draw.random() < 0.2:
        lines.insert(draw.randrange(len(lines) + 1), lines.pop(draw.randrange(len(lines))))
    return b"\n".join(lines)


def fuzz(seed):
    """One damaged file, as the main file or a second one."""
    draw = random.Random(seed)
    data, options = damaged(draw.choice(SEEDS), draw), draw.choice(OPTIONS)
    role = draw.choice([None, None, None, "costs", "priority_prizes"])
    source, options = (data, options) if role is None else (draw.choice([NODES, PCTSP]), options | {role: data})
    with warnings.catch_warnings(action="error"), contextlib.suppress(pctsp.InputError):
        account = account_of(source, **options)
        assert account.facts() or account.error
        assert account.instance is None or account.instance.costs.min() == 0
