"""House numbers and postcodes: how they are found in folded text, and when two of them are the same."""

import re
from collections.abc import Iterator

from pctsp.streets.addresses.spelling import fold

_ONE = r"\d{1,6}(?:[ -]?(?:bis|ter|quater)\b|[ /-]{0,2}[a-z\u0430-\u0435](?![\w'\u2019°]|-\d{4}))?(?: 1/2)?"
_NUMBER = rf"{_ONE}(?: ?[-/+&] ?(?!\d{{4,5}} [a-z]){_ONE})*"
_SIGN = r"(?:\b(?:nr|no|n|num|number|nummer|numero|hausnummer|hnr|д|дом)\b[.°: ]*|# ?)"
NUMBER_AFTER = re.compile(rf"^[\s,.:-]*{_SIGN}?({_NUMBER})(?![\d°])")
NUMBER_BEFORE = re.compile(rf"{_SIGN}?(?<![\w/])({_ONE}(?:(?:[-/+&]| [-&] ){_ONE})*)[\s,.]*$")

_UNIT_WORDS = (
    "apt|apartment|appartement|appt|app|apto|flat|suite|ste|unit|floor|level|room|rm|bldg|building|office|dept|top|"
    "tuer|tur|stiege|stg|whg|wohnung|stock|etage|bat|batiment|bloc|esc|escalier|porte|bureau|bte|boite|bus|piso|"
    "planta|puerta|local|andar|sala|int|interno|scala|piano|lok|кв|postfach|p\\.? ?o\\.? box|bp|cs"
)
_FLOOR_WORDS = "floor|flr|fl|og|stock|stockwerk|etage|obergeschoss|piso|planta|andar|piano|sal"
_SIDES = "links|rechts|li|re|gauche|droite|izq|izda|izquierda|dcha|der|derecha|esq|dto|tv|th"
# What lies within a house, or is a box at the post office.
UNIT = re.compile(
    rf"\b(?:\d{{1,2}}(?:st|nd|rd|th|er|eme|e|\.|°)? ?|(?:ground|first|second|third|top) )(?:{_FLOOR_WORDS})\b"
    rf"(?! ?\d{{1,2}}\b|-?\d| \d{{4}} [a-z])\.?(?: (?:{_SIDES})\b)?"
    rf"|\b(?:{_UNIT_WORDS})(?![a-z])[.:# ]*(?:no\b[. ]*)?(?:[a-z]?-?\d+(?:-?[a-z])?|[a-z])\b"
    rf"|\bfl\.? \d{{1,2}}\b|\b\d{{1,2}}\.?° ?(?:(?:{_SIDES}|[a-z]|\d°?)(?!\w))?|\b\d{{1,2}}\. ?(?:{_SIDES})\b"
    r"|\bc/o [^,]*,|\b(?:eg|erdgeschoss|hinterhaus|rdc|rez-de-chaussee|bajo|basement|rear|upstairs)\b"
    r"|\bcedex(?: \d\d?\b)?"
)
HASH_UNIT = re.compile(r"# ?\w{1,5}\b")  # once the house number is known

_BRITISH, _CANADIAN = r"[a-z]{1,2}\d[a-z\d]? ?\d[a-z]{2}", r"[a-z]\d[a-z] ?\d[a-z]\d"
POSTCODE = re.compile(
    rf"\b(?:{_BRITISH}|{_CANADIAN}|(?:(?:fl|li|ch|mc|at|de|fr|[adf])[ -]*|[a-z]{{1,3}}-)?"
    r"(?:\d{4,5}-\d{3,4}|\d{4} ?(?!st\b|la\b|le\b|fl\b|li\b|ch\b)[a-z]{2}(?![\w.'-])|\d{4,9}|\d\d-\d{3}|\d{3} \d\d)"
    r"|[a-z]{1,2}\d[a-z\d]?)\b"
)
_LONGEST_RANGE = 20


def number_key(number: str) -> str:
    """The same for 12a, 12 A and 12-a."""
    key = re.sub(rf"^{_SIGN}|\.0$", "", fold(number).strip()).replace(" 1/2", "½")
    key = re.sub(r"(?<=\d) +(?=\d)", ",", key)
    key = re.sub(r"[^\w/+&,.½-]|(?<!\d)\.|\.(?!\d)|[/-](?=\s*[^\W\d])", "", key).lstrip("0") or key
    return re.sub(r"(?<=\d)bis$", "b", re.sub("[+&]", ",", key))


def leading_number(key: str) -> int | None:
    found = re.match(r"\d{1,7}", key)
    return int(found[0]) if found else None


def numbers_within(key: str) -> Iterator[tuple[str, bool]]:
    """The single numbers of a list or a range, each with whether it is written there."""
    if "," in key:
        yield from ((part, True) for part in key.split(",") if part)
    elif ends := re.fullmatch(r"(\d{1,6})([a-z]?)-(\d{1,6})([a-z]?)", key):
        first, last = int(ends[1]), int(ends[3])
        if 0 <= last - first <= _LONGEST_RANGE:
            yield from ((ends[1] + ends[2], True), (ends[3] + ends[4], True))
            step = 1 if (last - first) % 2 else 2
            yield from ((str(number), False) for number in range(first + step, last, step))


def postcode_key(postcode: str) -> str:
    """Without a country's letters, the last four digits of a ZIP+4 code, or zeros that a spreadsheet would drop."""
    key = re.sub(r"^[a-z]{1,3}[ -]*(?=\d{4})|\.0$", "", fold(postcode).strip())
    key = re.sub(r"^(\d{5})[ -]?\d{4}$", r"\1", key)
    return re.sub(r"\W", "", key).lstrip("0")


def postal_district(key: str) -> str:
    """The first part of a postcode that changes from street to street, as British and Dutch ones do."""
    if re.fullmatch(f"{_BRITISH}|{_CANADIAN}|\\d{{7,8}}", key):
        return key[:-3]
    return key[:4] if re.fullmatch(r"\d{4}[a-z]{2}", key) else key
