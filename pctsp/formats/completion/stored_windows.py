"""Brings the windows that a file holds in step with the date, the days and the service that the caller gives."""

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.hours.bookings import is_appointment
from pctsp.formats.hours.stored import (
    DailyWindows,
    always_open,
    day_count,
    windows_argument,
    windows_by_node,
    windows_from_hours,
)
from pctsp.formats.source import listed

OUTSIDE_THE_TRIP = "Stops whose appointment is on another day are not visited: "


class StoredWindows:
    """Made before the caller's arguments change the draft. It knows nodes by label, since some may be left out."""

    def __init__(self, draft: Draft) -> None:
        fields, labels = draft.fields, draft.labels
        self._draft, self._days = draft, day_count(fields)
        windows, made, always = windows_by_node(fields), windows_from_hours(fields), always_open(self._days)
        # The nodes whose hours gave their windows, and those whose hours could not be applied yet.
        following = [node for node in fields.get("hours") or {} if windows.get(node, always) == made.get(node, always)]
        self._following = {labels[node] for node in following if node < len(labels)}

    def settle(self) -> None:
        fields, labels = self._draft.fields, self._draft.labels
        if "windows" not in fields and not fields.get("hours"):
            return
        before = windows_by_node(fields | {"days": self._days})
        made = {node: own for node, own in windows_from_hours(fields).items() if labels[node] in self._following}
        kept = self._for_all_days({node: own for node, own in before.items() if node not in made})
        fields["windows"] = windows_argument(kept | made)
        booked = {node: any(own) for node, own in made.items() if is_appointment(fields["hours"][node])}
        self._move_appointments({node: is_on for node, is_on in booked.items() if is_on != any(before.get(node, ()))})

    def _for_all_days(self, windows: dict[int, DailyWindows]) -> dict[int, DailyWindows]:
        """Windows that are alike on all of the file's days hold on further days too. Any others end with those days."""
        days, labels, notices = day_count(self._draft.fields), self._draft.labels, self._draft.notices
        varying = [node for node, own in windows.items() if any(each != own[0] for each in own)]
        if days > self._days and len(varying) < len(windows):
            notices.append(f"The file's time windows hold on each of the {days} days.")
        if days > self._days and varying:
            notices.append(
                f"Stops whose windows differ by day are closed after day {self._days}, the file's last: "
                f"{listed([labels[node] for node in varying])}."
            )
        return {node: (own + (() if node in varying else own[0],) * days)[:days] for node, own in windows.items()}

    def _move_appointments(self, changed: dict[int, bool]) -> None:
        """`changed` says of each appointment that has come into the trip, or left it, whether it is in the trip."""
        draft, gone = self._draft, [node for node, is_in_trip in changed.items() if not is_in_trip]
        if changed:
            draft.notices[:] = [notice for notice in draft.notices if not notice.startswith(OUTSIDE_THE_TRIP)]
            draft.appointments += [node for node in changed if node not in gone]
        if gone:
            draft.fields["required"] = [node for node in draft.fields.get("required", ()) if node not in gone]
            draft.notices.append(f"{OUTSIDE_THE_TRIP}{listed([draft.labels[node] for node in gone])}.")
