"""Which fields a table holds in lines such as `# budget: 8`, and how such a line is recognised."""

import re

from pctsp.formats.tables.roles import ROLES
from pctsp.problem.fields.by_position import PositionCosts, PositionFactors
from pctsp.problem.fields.clock import BreakList, ClockTime, Date
from pctsp.problem.fields.days import DayCount, StopsMade
from pctsp.problem.fields.field import Field
from pctsp.problem.fields.settings import Choice, EndNode, Number, PrizeAmount, Switch
from pctsp.problem.fields.table import fields_of

_LINE = re.compile(r"#\s*(\w+)\s*[:=]\s*(\S.*)", re.DOTALL)
_OTHER_KEYS = ("distance_unit", "length_unit", "money_unit", "text_columns", "exact_text", "road", "junction")
# These take several columns or other keys, or are not stored.
_WITHOUT_A_KEY = ("name", "notices", "coordinates", "costs", "columns", "units", "roads")
# People also begin comments with these words, as in "# date: last Monday". A setting's value begins as given here.
_VALUE_STARTS = {
    "date": re.compile(r"\d{4}-\d\d-\d\d$"),
    "start_time": re.compile(r"(?!\d{4}-\d\d-|\d+/)\d|noon"),
    "now": re.compile(r"[\d:.]+$"),
    "days": re.compile(r"\d\d?$"),
    "done": re.compile(r"\[\d+, ?\""),
    "breaks": re.compile(r".*\d(?::\d|.* (?:between|at|from|by) \d)"),
    **dict.fromkeys(("times", "windows", "hours", "streets"), re.compile(r"[\[{]|[\d.e+-]+[,\]]|null")),
}


def is_setting(field: Field) -> bool:
    """Whether lines under the field's name hold its value. An end has a column, but "any" marks no node in that."""
    return field.name not in _WITHOUT_A_KEY and (field.csv_key not in ROLES or type(field.shape) is EndNode)


def is_json(field: Field) -> bool:
    """Whether a setting is spelled as lines of JSON, as every shape is but these."""
    spelled = (Number, PrizeAmount, Choice, Switch, EndNode, PositionFactors, PositionCosts, ClockTime, Date, BreakList)
    return type(field.shape) not in (*spelled, DayCount, StopsMade)


def setting_field(key: str) -> Field | None:
    key = "limits" if key == "limit" else key  # each line holds one limit
    field = fields_of("PCTSP").get(key) or fields_of("TSPPP").get(key)
    return field if field and is_setting(field) else None


def setting_in(line: str) -> tuple[str, str] | None:
    """The key and the value, if the line is a setting and not just a comment."""
    found = _LINE.fullmatch(line)
    if found and found[1] in ("limit", "limits") and "{" not in found[2] and '"amounts"' not in found[2]:
        return None  # a comment, such as "# limit: 50 km/h"
    if found and found[1] in _VALUE_STARTS and not _VALUE_STARTS[found[1]].match(found[2]):
        return None
    return (found[1], found[2]) if found and (found[1] in _OTHER_KEYS or setting_field(found[1])) else None
