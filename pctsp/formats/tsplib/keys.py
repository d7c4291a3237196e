"""The keywords and sections of TSPLIB, of its relatives, and of the instance's fields."""

from pctsp.problem.fields.clock import ClockTime
from pctsp.problem.fields.days import DayCount
from pctsp.problem.fields.field import Field
from pctsp.problem.fields.settings import Choice, Number, PrizeAmount, Switch, Text
from pctsp.problem.fields.table import all_fields

# A word that nearly matches one of these is refused as a misspelling. Other programs have keywords much like the rest.
COMMON_KEYS = (
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT", "EDGE_DATA_FORMAT"),
    *("NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "CAPACITY", "COST_LIMIT", "DISTANCE", "SERVICE_TIME", "VEHICLES"),
    *("MIN_PRIZE", "OBJECTIVE", "COST_PER_UNIT", "DISPLAY_METRIC"),
    *("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION", "DEMAND_SECTION"),
    *("NODE_SCORE_SECTION", "EDGE_DATA_SECTION", "TOUR_SECTION", "PRIZE_SECTION", "PENALTY_SECTION"),
    *("PRIORITY_PRIZE_SECTION", "REQUIRED_SECTION", "FORBIDDEN_SECTION", "LABEL_SECTION"),
)
_OTHER_KEYS = ("PRIZE_LIMIT", "DISTANCE_UNIT", "LENGTH_UNIT", "MONEY_UNIT", "ROAD_SECTION", "JUNCTION_SECTION", "EOF")
SET_SECTIONS = ("GTSP_SET_SECTION", "SOP_SET_SECTION", "SET_SECTION")
SET_COUNTS = ("GTSP_SETS", "SETS")
SET_KEYS = (*SET_SECTIONS, *SET_COUNTS, "START_SET", "END_SET")
# The weights take several keys together, the units one each, and notices are not stored.
_WITHOUT_A_KEY = ("costs", "coordinates", "metric", "roads", "units", "notices")


def key_of(field: Field) -> str:
    """The keyword of a number or a word, or the section of any other value. Empty for a field with no one key."""
    if field.name in _WITHOUT_A_KEY:
        return ""
    is_keyword = type(field.shape) in (Number, PrizeAmount, Choice, Switch, Text, ClockTime, DayCount)
    return field.tsplib or field.name.upper() + ("" if is_keyword else "_SECTION")


def known_keys() -> set[str]:
    return {*COMMON_KEYS, *_OTHER_KEYS, *SET_KEYS, *map(key_of, all_fields().values())}
