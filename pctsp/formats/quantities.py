"""Units of distance, time and money, as cells and headers write them."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple, TypeVar

from pctsp.problem.arrays import Floats
from pctsp.problem.unit_names import METRES, SECONDS, SPELLINGS, UNITS, unit_named

Amount = TypeVar("Amount", float, Floats)

# In a header these words mostly mean something else: "Yard", "Day", "Second visit".
_NO_UNIT_IN_HEADERS = {"yard", "foot", "second", "nm", "mn", *SPELLINGS["d"].split()}

_CURRENCY_CODES = "EUR|USD|GBP|BRL|CHF|CAD|AUD|NZD|JPY|CNY|INR|MXN|SEK|NOK|DKK|PLN|CZK|HUF|ZAR|RUB"
CURRENCY = re.compile(rf"(?:[A-Z]{{0,2}}\$|[¢£¤¥₠-₿元円]|{_CURRENCY_CODES}|zł|kr\.?|Kč|Ft|Rs\.?|Fr\.?)")
_CURRENCY_SIGNS = {"EUR": "€", "GBP": "£", "USD": "$", "US$": "$", "BRL": "R$", "JPY": "¥", "INR": "₹", "PLN": "zł"}
_CURRENCY_WORDS = {"euro": "€", "euros": "€", "dollars": "$", "reais": "R$"}

_PART = re.compile(r"(\d(?:[\d.,]|[ '’](?=\d{3}))*|[.,]\d+) ?([^\W\d_]*)\.?(?:,? (?:and )?)?")
_CLOCK = re.compile(r"(?:(\d{1,4}) days?,? )?(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:[.,]\d+)?))?")
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T(?=\d)(?:(\d+)H)?(?:(\d+)M)?(?:(\d+(?:\.\d+)?)S)?")
_LONGEST_QUANTITY = 60


class Quantity(NamedTuple):
    """A number with a unit. The number stays text, since its column decides its decimal mark."""

    number: str
    unit: str


@lru_cache(maxsize=1 << 16)
def quantity(text: str) -> Quantity | None:
    """Reads "12 km", "20 min", "1 hour 10 mins", "1h30", "01:30:00" or "PT1H30M". None for anything else."""
    if len(text) > _LONGEST_QUANTITY:
        return None
    text = unicodedata.normalize("NFKC", text).strip()
    if clock := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text):
        return _duration(zip(clock.groups(), ("d", "h", "min", "s"), strict=True))
    parts, at = [], 0
    while at < len(text) and (part := _PART.match(text, at)):
        parts.append((part[1], part[2].casefold()))
        at = part.end()
    if at < len(text) or not parts or parts[0][1] not in UNITS:
        return None
    if len(parts) == 1:
        return Quantity(parts[0][0], UNITS[parts[0][1]])
    units = ["min" if word == "m" else UNITS.get(word) for _, word in parts]
    if not parts[-1][1]:  # "1 h 30"
        units[-1] = {"h": "min", "min": "s"}.get(units[-2] or "")
    sizes = [SECONDS.get(unit or "", 0) for unit in units]
    if not all(sizes) or sizes != sorted(set(sizes), reverse=True):
        return None
    return _duration((number, str(unit)) for (number, _), unit in zip(parts, units, strict=True))


def counts_days(text: str) -> bool:
    """Whether a duration has a part in days that is above 0, as "2 days", "1 d 4 h" and "P1DT2H" have."""
    text = unicodedata.normalize("NFKC", text).strip()
    if clock := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text):
        return int(clock[1] or 0) > 0
    return any(unit_named(word) == "d" and re.search("[1-9]", number) for number, word in _PART.findall(text))


def is_clock(text: str) -> bool:
    """Whether a duration is written with one colon, which may part hours and minutes, or minutes and seconds."""
    return text.count(":") == 1 and bool(_CLOCK.fullmatch(text))


def factor(unit: str | None, target: str | None) -> float | None:
    """What turns an amount of `unit` into one of `target`. None unless both are distances, or both times."""
    for sizes in (METRES, SECONDS):
        if unit in sizes and target in sizes:
            return sizes[unit] / sizes[target]
    return None


def converted(amount: Amount, unit: str, target: str) -> Amount:
    """Multiplies before it divides, so that 20 minutes are exactly the float nearest a third of an hour."""
    sizes = METRES if unit in METRES else SECONDS
    return amount if unit == target else amount * sizes[unit] / sizes[target]


def unit_in(header: str) -> str | None:
    """The one unit of distance or time that a header or a title names, as "Distance (km)" and "time_s" do."""
    words = _words(header)
    units = {
        UNITS[word]
        for at, word in enumerate(words)
        if word in UNITS and word not in _NO_UNIT_IN_HEADERS and (len(word) > 1 or at == len(words) - 1)
    }
    if len(units) != 1 or "per" in words or re.search(r"(?i)\b(?:km|mi|m)/|/(?:km|mi|h)\b", header):
        return None
    unit = units.pop()
    return "min" if unit == "m" and {"time", "duration", "service", "stay"} & {*words} else unit


def currency_in(text: str) -> str | None:
    """The currency that a header or a cell names."""
    for sign in CURRENCY.finditer(text):
        inside_word = text[sign.end() : sign.end() + 1].isalpha() or text[: sign.start()][-1:].isalpha()
        if not inside_word or not sign[0][0].isalpha():
            return sign[0]
    for word in _words(text):
        if word in _CURRENCY_WORDS or word.upper() in _CURRENCY_CODES.split("|"):
            return _CURRENCY_WORDS.get(word, word.upper())
    return None


def same_currency(first: str, second: str) -> bool:
    """Whether two signs, codes or words can name the same currency, as "€", "EUR" and "euros" do."""
    signs = [currency_in(text) or text for text in (first, second)]
    first, second = (_CURRENCY_SIGNS.get(sign, sign) for sign in signs)
    is_dollar = [sign.endswith("$") or sign in ("CAD", "AUD", "NZD", "MXN") for sign in (first, second)]
    return first == second or (all(is_dollar) and "$" in (first, second))


def _words(text: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])|'s\b", " ", text[:200])
    return re.findall(r"[^\W\d_]+", spaced.casefold())


def _duration(parts: Iterable[tuple[str | None, str]]) -> Quantity | None:
    try:
        seconds = sum(float(number.replace(",", ".")) * SECONDS[unit] for number, unit in parts if number)
    except ValueError:
        return None
    # Six decimals can only be read with the point as their decimal mark.
    return Quantity(f"{seconds:.0f}" if seconds % 1 == 0 else f"{seconds:.6f}", "s")
