"""The units of an instance's figures, and those figures in words. Units change no number."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Self

from pctsp.problem.errors import InputError
from pctsp.problem.wording import amount, counted

QUANTITIES = ("distance", "length", "money")
_SECONDS_IN = {
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), 3600),
    **dict.fromkeys(("min", "mins", "minute", "minutes"), 60),
    **dict.fromkeys(("s", "sec", "secs", "second", "seconds"), 1),
}
_SIGNS_BEFORE_THE_NUMBER = ("€", "$", "£", "¥", "₹", "R$", "US$")
_LONGEST_UNIT = 20
_MINUTES_A_DAY = 24 * 60
_SECONDS_SHOWN_BELOW = 600
_CENTS_SHOWN_FROM = 0.1  # a smaller amount, such as a rate, keeps its four figures


def checked_units(units: object) -> dict[str, str]:
    """The units that are given, by quantity."""
    if units is None:
        return {}
    if not isinstance(units, Mapping):
        raise InputError(f"The units are {units!r}; give a mapping such as {{'distance': 'km', 'money': '€'}}.")
    for quantity, unit in units.items():
        if quantity not in QUANTITIES:
            raise InputError(f"There is no unit for {quantity!r}; choose from {', '.join(QUANTITIES)}.")
        if unit is not None and (not isinstance(unit, str) or len(unit) > _LONGEST_UNIT or not unit.isprintable()):
            raise InputError(f"The unit of {quantity} is {unit!r}; it must be text of up to {_LONGEST_UNIT} letters.")
    stripped = {quantity: (units.get(quantity) or "").strip() for quantity in QUANTITIES}
    return {quantity: unit for quantity, unit in stripped.items() if unit}


def seconds_in(unit: str) -> int | None:
    """How many seconds a unit of time has, or None for any other unit."""
    return _SECONDS_IN.get(unit.lower())


@dataclass(frozen=True)
class Units:
    """The unit in which each kind of figure is shown. It is empty where none is known."""

    distance: str = ""
    length: str = ""  # of budgets, service and arrivals
    money: str = ""  # of prizes, penalties and the objective
    travel: str = ""  # of the cost of travel: money, or the distance where nothing converts it

    @classmethod
    def completed(cls, given: Mapping[str, str], metric_unit: str, speed: float, cost_per_unit: float) -> Self:
        """The units as given, and those that follow from them.

        `metric_unit` is the unit in which the metric measures, if it has one. It is shown in place of any other name.
        """
        distance = metric_unit or given.get("distance", "")
        length = given.get("length", distance if speed == 1 else "")
        if metric_unit and speed == 1 and seconds_in(length) is None:
            length = distance
        money = given.get("money", "")
        return cls(distance, length, money, money or (distance if cost_per_unit == 1 else ""))

    @property
    def length_is_time(self) -> bool:
        return seconds_in(self.length) is not None

    @property
    def speed(self) -> str:
        return f"{self.distance}/{self.length}" if self.distance and self.length not in ("", self.distance) else ""

    def distance_text(self, value: float | None, *, signed: bool = False) -> str:
        return with_unit(value, self.distance, signed=signed)

    def length_text(self, value: float | None, *, signed: bool = False) -> str:
        return with_unit(value, self.length, signed=signed)

    def clock_text(self, value: float | None) -> str:
        """A time of day, such as "08:30" or "01:15 (+1 day)". Where lengths are no times, it is a plain figure."""
        seconds = seconds_in(self.length)
        if value is None or seconds is None or not math.isfinite(value):
            return self.length_text(value)
        days, minutes = divmod(math.floor(value * seconds / 60 + 0.5), _MINUTES_A_DAY)
        if days == 1 and minutes == 0:
            return "24:00"
        return f"{minutes // 60:02}:{minutes % 60:02}" + (f" (+{counted(days, 'day')})" if days else "")

    def window_text(self, earliest: float, latest: float) -> str:
        """When something may begin, such as "at 10:00", "by 12:00" or "between 09:00 and 11:30"."""
        first, last = self.clock_text(earliest), self.clock_text(latest)
        if latest == math.inf:
            return f"from {first} on"
        if first == last:
            return f"at {first}"
        return f"between {first} and {last}" if earliest else f"by {last}"

    def break_text(self, earliest: float, latest: float, duration: float) -> str:
        return f"a break of {self.length_text(duration)} begun {self.window_text(earliest, latest)}"

    def money_text(self, value: float | None, *, signed: bool = False) -> str:
        return with_unit(value, self.money, signed=signed)

    def travel_text(self, value: float | None, *, signed: bool = False) -> str:
        return with_unit(value, self.travel, signed=signed)


def with_unit(value: float | None, unit: str, *, signed: bool = False) -> str:
    """A figure as people write it: 60.37 km, 9 h 10 min, €48.30."""
    number = amount(value, signed=signed)
    if value is None or not math.isfinite(value) or not unit:
        return number
    digits = number.lstrip("+−")
    sign = number.removesuffix(digits)
    seconds = seconds_in(unit)
    if seconds is not None and abs(value) * seconds >= 1:
        return sign + _time_text(abs(value) * seconds)
    if unit in _SIGNS_BEFORE_THE_NUMBER:
        if "." in digits and abs(value) >= _CENTS_SHOWN_FROM:
            digits = f"{abs(value):,.2f}"
        return f"{sign}{unit}{digits}"
    return f"{number} {unit}"


def shown_seconds(seconds: float) -> int:
    """A time as it is shown: to the second if it is short, and otherwise to the minute."""
    return round(seconds) if seconds < _SECONDS_SHOWN_BELOW else 60 * round(seconds / 60)


def _time_text(seconds: float) -> str:
    rounded = shown_seconds(seconds)
    parts = {"h": rounded // 3600, "min": rounded // 60 % 60, "s": rounded % 60}
    return " ".join(f"{count:,} {unit}" for unit, count in parts.items() if count)
