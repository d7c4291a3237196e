"""Opening hours that repeat every week."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import dataclass
from typing import Self

from pctsp.formats.hours.times_of_day import DAY, Span, time_text
from pctsp.formats.hours.weekdays import ALL_DAYS, days_text
from pctsp.problem.clock import Window

ALL_DAY: Span = (0, DAY)


@dataclass(frozen=True)
class Week:
    """The spans that begin on each day, from Monday on. A day's spans are in order and apart."""

    days: tuple[tuple[Span, ...], ...]

    @classmethod
    def of(cls, days: Iterable[Iterable[Span]]) -> Self:
        return cls(tuple(map(merged, days)))

    @classmethod
    def daily(cls, spans: Iterable[Span]) -> Self:
        return cls((merged(spans),) * 7)

    @property
    def open_days(self) -> frozenset[int]:
        return frozenset(day for day, spans in enumerate(self.days) if spans)

    @property
    def has_whole_days(self) -> bool:
        """Whether each day is either closed or open throughout."""
        return all(spans in ((), (ALL_DAY,)) for spans in self.days)

    @property
    def passes_midnight(self) -> bool:
        return any(end > DAY for spans in self.days for _, end in spans)

    def only_on(self, days: Collection[int]) -> Self:
        return self.of(spans if day in days else () for day, spans in enumerate(self.days))

    def joined_with(self, other: "Week") -> Self:
        return self.of(own + others for own, others in zip(self.days, other.days, strict=True))

    def without(self, closed: "Week") -> Self:
        return self.of(map(_without, self.days, closed.days))

    @property
    def text(self) -> str:
        """In OpenStreetMap's syntax."""
        days_by_spans: dict[tuple[Span, ...], set[int]] = {}
        for day in sorted(self.open_days):
            days_by_spans.setdefault(self.days[day], set()).add(day)
        rules = [
            ("" if days == ALL_DAYS else f"{days_text(days)} ") + ",".join(map(span_text, spans))
            for spans, days in days_by_spans.items()
        ]
        # A rule after a semicolon would cancel the hours that reach into its day from the evening before.
        text = (", " if self.passes_midnight else "; ").join(rules)
        return "24/7" if text == span_text(ALL_DAY) else text or "closed"


def span_text(span: Span) -> str:
    """To the minute, as OpenStreetMap's syntax has no seconds."""
    start, end = (60 * round(seconds / 60) for seconds in span)
    return f"{time_text(start)}-{time_text(end - DAY if DAY < end < start + DAY else end)}"


def merged(spans: Iterable[Span]) -> tuple[Span, ...]:
    """In order, with those that touch joined."""
    joined: list[Span] = []
    for start, end in sorted(spans):
        if joined and start <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(end, joined[-1][1]))
        else:
            joined.append((start, end))
    return tuple(joined)


def common_windows(windows: Sequence[Window], others: Sequence[Window]) -> list[Window]:
    overlaps = ((max(start, first), min(end, last)) for start, end in windows for first, last in others)
    return [(start, end) for start, end in overlaps if start <= end]


def _without(spans: Iterable[Span], closures: Iterable[Span]) -> Iterable[Span]:
    for closes, reopens in closures:
        parts = (part for start, end in spans for part in ((start, min(end, closes)), (max(start, reopens), end)))
        spans = [(start, end) for start, end in parts if start < end]
    return spans
