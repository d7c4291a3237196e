"""A whole notebook as one versioned JSON file."""

import json
from dataclasses import asdict, replace
from typing import Any

from pctsp.analysis.edits import Draft
from pctsp.formats import json_format
from pctsp.formats.source import Readable, open_source, shortened
from pctsp.notebook.entry import Entry, check_result
from pctsp.notebook.store import Store
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance

FORMAT = "pctsp-notebook"
VERSION = 1
_LAST_DATE = 1e11  # in seconds since 1970; a calendar still has it
_NUMBER = int | float


def write_archive(store: Store, entries: list[Entry]) -> str:
    keys = dict.fromkeys(key for entry in entries for key in entry.instances)
    instances = {key: store.instance_data(key) for key in keys}
    content = {"format": FORMAT, "version": VERSION, "entries": list(map(asdict, entries)), "instances": instances}
    return json.dumps(content, separators=(",", ":")) + "\n"


def read_archive(source: Readable) -> tuple[list[Entry], list[AnyInstance]]:
    """The entries and their instances. Every tour is scored again."""
    opened = open_source(source)
    data = json_format.parse_json(opened)
    if not isinstance(data, dict) or data.get("format") != FORMAT:
        raise opened.error("this is not an exported notebook; an instance is opened on the Solve page")
    if data.get("version") != VERSION:
        raise opened.error(f"the format's version is {shortened(str(data.get('version')))}; this pctsp reads {VERSION}")
    place, entries = "the instances", []
    try:
        instances = {key: json_format.from_dict(fields) for key, fields in data["instances"].items()}
        place = "the entries"
        for number, fields in enumerate(data["entries"], 1):
            place = f"entry {number}"
            entries.append(_checked(Entry(**fields), instances))
    except InputError as error:
        raise opened.error(error, place) from None
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError):
        raise opened.error("a field is missing, or is not what it should be", place) from None
    return entries, list(instances.values())


def _checked(entry: Entry, instances: dict[str, AnyInstance]) -> Entry:
    _expect(str, entry.id, entry.kind, entry.title, entry.note, entry.version, entry.heading)
    if not 0 <= entry.created <= _LAST_DATE:
        raise ValueError
    body = entry.body
    if entry.kind == "solve":
        base, result = instances[entry.instances[0]], entry.result
        draft = Draft(base, entry.edits)
        check_result(draft.instance(), result)
        _expect(str, body["name"], result.method, result.message)
        _expect(dict, result.options, result.phases, result.details)
        _expect(_NUMBER, result.seconds, result.seed, *result.phases.values(), *(at.seconds for at in result.history))
        _expect(_NUMBER | None, result.bound, body["time_limit"], *(value for at in result.history for value in at))
        _expect(int, *(body["start"] or ()))
        hash(entry.edits)
        body = body | {"problem": base.problem, "size": len(draft.origins), "changes": draft.descriptions}
    return replace(entry, body=body, instances=tuple(instances[key].fingerprint for key in entry.instances))


def _expect(kind: Any, *values: object) -> None:
    if not all(isinstance(value, kind) for value in values):
        raise TypeError
