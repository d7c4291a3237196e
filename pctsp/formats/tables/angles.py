"""Degrees as people and programs write them, alone or as both coordinates of a place in one cell."""

import math
import re
from functools import lru_cache
from typing import NamedTuple

from pctsp.formats.tables.grid import from_text

_LONGEST_PLACE = 300  # characters, of a link to a map
_LONGEST_PAIR = 60
_LONGEST_LINE = 1000  # in which angles are looked for
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "\xa0": " ", "º": "°", "˚": "°"} | dict.fromkeys("′’‘´`", "'") | dict.fromkeys("″”“", '"')
)
_SIDE_WORDS = re.compile(r"(?i)\b(north|south|east|west)\b")
_LETTER_MARKS = re.compile(r"(\d) ?(?:deg|d)\.? ?(?:([\d.,]+) ?(?:min|m|'))?(?: ?([\d.,]+) ?(?:sec|s|\"))?")
_PART = r"\d+(?:[.,]\d*)?"
_DECIMAL = re.compile(r"[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d+)?")
_ANGLE = re.compile(
    rf"(?P<before>[NSEWOL]?) ?(?P<degrees>[-+]?{_PART})(?:(?: ?[°:] ?|[ -])(?P<minutes>{_PART})"
    rf"(?:(?: ?[':] ?|[ -])(?P<seconds>{_PART}))?)? ?(?:°|'{{1,2}}|\"{{1,2}})? ?(?P<after>[NSEWOL]?)"
)

_WKT = re.compile(
    r"(?i)(?:SRID=\d+;)? ?(?:MULTI)?POINT ?(ZM?|M)? ?\({1,2} ?([^ ()]+) ([^ ()]+) ?([^ (),]*)[^(),]*\){1,2}"
)
_MAP_LINK = re.compile(r"(?:^geo:|/@|[?&](?:q|query|ll|destination)=)(-?\d+\.\d+)(?:,|%2C)(-?\d+\.\d+)")
_PAIR_SPLITS = {
    r"([^;]+?) ?[;/|] ?([^;]+)": "bare",
    r"(.+?), +(.+)": "bare",
    r"([^,]+),([^,]+)": "bare",
    r"([-+]?\d+\.\d+),([-+]?\d+\.\d+),[-+\d.]+": "list",  # with a height, as KML has it
    r"(\d[^NSEW]*[NSEW])[ ,]*(\d[^NSEW]*[NSEW])": "bare",
    r"([NSEW][^NSEW]+?)[ ,]+([NSEW][^NSEW]+)": "bare",
    r"(\S+) +(\S+)": "spaced",
}
_MARKED = rf"{_PART} ?[°º](?: ?{_PART} ?['′’](?!'))?(?: ?{_PART} ?(?:[\"″”]|''))?"
_SIDE_AFTER = re.compile(rf"({_MARKED}(?: ?[NSEW]\b)?),?")
_SIDE_BEFORE = re.compile(rf"((?:\b[NSEW] ?)?{_MARKED}),?")
_LAST_SIDE = re.compile(rf"{_MARKED} ?[NSEW]\b(?! ?{_MARKED})")


class Angle(NamedTuple):
    degrees: float  # without the hemisphere's sign
    side: str  # the hemisphere's letter, if one is written


class Place(NamedTuple):
    first: str
    second: str
    form: str  # "wkt", "link", "list" for square brackets or a height, "tuple", "spaced" or "bare"
    height: str = ""


@lru_cache(maxsize=1 << 14)
def angle(cell: str) -> Angle | None:
    """Reads 50.175, 50°10'30"N, N 50 10.5, 50:10:30 and 50d10m30s. Degrees are below 1000, so any mark is decimal."""
    if len(cell) > _LONGEST_PLACE:
        return None
    text = _plain_signs(cell)
    if _DECIMAL.fullmatch(text):
        value = float(text.replace(",", "."))
        return Angle(value, "") if math.isfinite(value) else None
    text = _LETTER_MARKS.sub(lambda part: f"{part[1]}°{part[2] or 0}'{part[3] or 0}\"", text)
    match = _ANGLE.fullmatch(text.upper())
    if match is None or (match["before"] and match["after"]):
        return None
    parts = [float((match[name] or "0").replace(",", ".")) for name in ("degrees", "minutes", "seconds")]
    degrees = sexagesimal(*parts)
    return None if degrees is None else Angle(degrees, match["before"] + match["after"])


def sexagesimal(degrees: float, minutes: float, seconds: float) -> float | None:
    """None where the minutes or the seconds are out of range. Programs round 59.996 seconds up to 60."""
    if not (0 <= minutes < 60 and 0 <= seconds <= 60) or (degrees % 1 and (minutes or seconds)):
        return None
    return math.copysign(abs(degrees) + minutes / 60 + seconds / 3600, degrees)


def is_angle(cell: str) -> bool:
    """Whether a cell says that it is degrees, by their sign or by a hemisphere beside a fraction or minutes."""
    found = angle(cell) if any(character.isdecimal() for character in cell[:5]) else None
    return found is not None and ("°" in _plain_signs(cell) or (bool(found.side) and found.degrees % 1 != 0))


def without_spaces_in_angles(line: str) -> str:
    """So that each angle with its signs is one word: `33° 57' S, 71° 7' W` gives `33°57'S 71°7'W`."""
    if len(line) > _LONGEST_LINE or ("°" not in line and "º" not in line):
        return line
    pattern = _SIDE_AFTER if _LAST_SIDE.search(line) else _SIDE_BEFORE
    return pattern.sub(lambda found: found[1].replace(" ", "") + found[0][len(found[1]) :].replace(",", " "), line)


@lru_cache(maxsize=1 << 14)
def split_place(cell: str) -> Place | None:
    """Both coordinates of one cell, in the order written."""
    if len(cell) > _LONGEST_PLACE:
        return None
    text = _plain_signs(cell)
    if wkt := _WKT.fullmatch(text):
        dimensions, first, second, third = wkt.groups()
        height = "" if (dimensions or "").upper() == "M" else third  # M is a measure along a line
        return Place(first, second, "wkt", height) if angle(first) and angle(second) else None
    if link := _MAP_LINK.search(text):
        return Place(link[1], link[2], "link")
    if len(text) > _LONGEST_PAIR:
        return None
    form = {"()": "tuple", "[]": "list"}.get(text[:1] + text[-1:], "bare")
    text = text if form == "bare" else text[1:-1].strip()
    for pattern, own_form in _PAIR_SPLITS.items():
        match = re.fullmatch(pattern, text)
        are_alike = match and bool(_DECIMAL.fullmatch(match[1])) == bool(_DECIMAL.fullmatch(match[2]))
        if match and are_alike and all(_is_coordinate(part, is_bracketed=form != "bare") for part in match.groups()):
            if form == "bare" and not is_angle(match[1]):
                form = own_form
            return Place(match[1], match[2], form)
    return None


def _is_coordinate(part: str, *, is_bracketed: bool) -> bool:
    """Outside brackets a whole number will not do, since 48,85 is one number."""
    if _DECIMAL.fullmatch(part):
        return is_bracketed or bool(re.search(r"\d[.,]\d", part))
    found = None if re.match(rf"{_PART} ?'", part) else angle(part)  # minutes alone belong to the degrees before them
    return found is not None and (bool(found.side) or "°" in part)


def _plain_signs(cell: str) -> str:
    text = " ".join(from_text(cell).removeprefix("'").translate(_SIGNS).split())
    return _SIDE_WORDS.sub(lambda word: word[1][0].upper(), text)
