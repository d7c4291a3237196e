"""A request for VROOM, which OpenRouteService's optimisation also takes. One vehicle's jobs are a tour."""

from typing import Any

import numpy as np

from pctsp.formats.documents.vroom_times import take_day
from pctsp.formats.drafts.costs import is_no_cost, settled_costs
from pctsp.formats.drafts.draft import Draft, check_size
from pctsp.formats.drafts.windows import may_drop_windows
from pctsp.formats.options import ReadOptions
from pctsp.formats.source import Source, listed, refusing_malformed
from pctsp.formats.tables.names import distinct
from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.problem.limit import Limit

Record = dict[str, Any]

_NO_MATRIX = "The request holds no matrix, so distances are great-circle kilometres, not distances by road."


def is_vroom_request(data: Any) -> bool:
    if not isinstance(data, dict) or not isinstance(data.get("vehicles"), list):
        return False
    jobs = data["jobs"] if isinstance(data.get("jobs"), list) else []
    has_places = any(
        isinstance(job, dict) and ("location_index" in job or isinstance(job.get("location"), list)) for job in jobs
    )
    return has_places or isinstance(data.get("shipments"), list)


def read_vroom(source: Source, data: Record, options: ReadOptions) -> Draft:
    fault = "this VROOM request does not have the documented fields"
    with refusing_malformed(lambda missing: source.error(fault + missing)):
        return _Request(source, data, options).read()


class _Request:
    """The nodes are the vehicle's start, the jobs, and the vehicle's end if that is another place."""

    def __init__(self, source: Source, data: Record, options: ReadOptions) -> None:
        self.source, self.options = source, options
        if len(data["vehicles"]) != 1:
            raise self._unsupported(f"has {len(data['vehicles'])} vehicles", "several vehicles")
        if data.get("shipments"):
            raise self._unsupported("has shipments", "pickups before deliveries")
        self.vehicle: Record = data["vehicles"][0]
        self.jobs: list[Record] = data["jobs"]
        check_size(source, len(self.jobs) + 1)
        self.matrices: Record = {"durations": data["matrix"]} if data.get("matrix") else {}
        if data.get("matrices"):
            self.matrices = data["matrices"][self.vehicle.get("profile", "car")]
        start, end = self._terminal("start"), self._terminal("end")
        if start is None:
            raise self._unsupported("has a vehicle with no start", "tours that start anywhere")
        self.stops = [start, *self.jobs]
        self.draft = Draft({}, notices=["Read as a VROOM request for one vehicle."])
        if end is None:
            self.draft.fields["end"] = "any"
        elif self._place(end) != self._place(start):
            self.draft.fields["end"] = len(self.stops)
            self.stops.append(end)

    def read(self) -> Draft:
        self._check_vehicle()
        self._take_limits()
        self._take_names()
        self._take_travel()
        self._take_skills()
        service = self._take_service()
        if self._needs_clock(service):
            self._take_clock(service)
        else:
            self._take_budget(service)
        return self.draft

    def _unsupported(self, fact: str, rule: str) -> InputError:
        return self.source.error(f"this VROOM request {fact}, and {rule} are not supported")

    def _terminal(self, key: str) -> Record | None:
        stop = {"location": self.vehicle.get(key), "location_index": self.vehicle.get(f"{key}_index")}
        stop = {name: value for name, value in stop.items() if value is not None}
        return stop | {"description": key.capitalize()} if stop else None

    def _place(self, stop: Record) -> object:
        return float(stop["location_index"]) if self.matrices else tuple(stop["location"])

    def _check_vehicle(self) -> None:
        vehicle = self.vehicle
        for pause in vehicle.get("breaks") or ():
            if len(pause.get("time_windows") or ()) > 1 or "max_load" in pause:
                raise self._unsupported("has a break with several time windows or a max_load", "such breaks")
        if vehicle.get("costs", {}).get("per_km"):
            raise self._unsupported("has a cost per km", "costs that mix distance and time")
        if "max_distance" in vehicle and _longest_tour(self._matrix("distances")) > vehicle["max_distance"]:
            raise self._unsupported("has a max_distance that a tour could exceed", "limits on distance beside time")

    def _take_limits(self) -> None:
        """Makes a limit of `max_tasks` and of each capacity, if a tour could exceed it."""
        capacities, sums = self.vehicle.get("capacity", []), []
        if self.vehicle.get("max_tasks", len(self.jobs)) < len(self.jobs):
            sums.append(("Jobs", np.ones(len(self.jobs)), self.vehicle["max_tasks"]))
        for at, capacity in enumerate(capacities):
            deliveries = np.array([_amount(job.get("delivery", job.get("amount")), at) for job in self.jobs])
            pickups = np.array([_amount(job.get("pickup"), at) for job in self.jobs])
            # The load is largest if the jobs that add to it come first.
            loads = np.maximum(deliveries, pickups)
            if loads.sum() > capacity:
                # A load that only falls is largest at the start, and one that only rises is largest at the end.
                if (deliveries > pickups).any() and (pickups > deliveries).any():
                    fact = f"has both pickups and deliveries, with up to {loads.sum():g} for a capacity of {capacity}"
                    raise self._unsupported(fact, "capacities that depend on the order of the stops")
                sums.append((f"Load {at + 1}" if len(capacities) > 1 else "Load", loads, capacity))
        for name, amounts, most in sums:
            try:
                limit = Limit(np.pad(amounts, (1, len(self.stops) - len(self.jobs) - 1)), most=most, name=name)
            except InputError as error:
                raise self.source.error_from(error) from None
            self.draft.fields.setdefault("limits", []).append(limit)
            key = "max_tasks" if name == "Jobs" else "capacity"
            self.draft.notices.append(f"The vehicle's {key} of {limit.most:,} is the limit {name!r}.")

    def _take_names(self) -> None:
        names = [" ".join(str(stop.get("description") or stop.get("id", "")).split()) for stop in self.stops]
        self.draft.fields["labels"] = distinct([name or str(node) for node, name in enumerate(names)])
        self.draft.ids = [str(stop.get("id", name)) for stop, name in zip(self.stops, names, strict=True)]

    def _matrix(self, key: str) -> Floats | None:
        """Between the nodes."""
        if key not in self.matrices:
            return None
        matrix = np.array(self.matrices[key], dtype=np.float64)
        if matrix.ndim != 2 or len(matrix) != len(matrix[0]) or is_no_cost(matrix).any():
            raise self.source.error(f"the {key} of this VROOM request are not a square matrix of numbers from 0 up")
        indices = np.array([float(stop["location_index"]) for stop in self.stops])
        for index in indices[~np.isin(indices, np.arange(len(matrix)))].tolist():
            raise self.source.error(f"this VROOM request has the index {index:g}, but {len(matrix)} rows of {key}")
        rows = indices.astype(np.int64)
        return matrix[np.ix_(rows, rows)]

    def _take_travel(self) -> None:
        fields, notices = self.draft.fields, self.draft.notices
        if not self.matrices or all("location" in stop for stop in self.stops):
            points = np.array([stop["location"] for stop in self.stops], dtype=np.float64)
            fields |= {"coordinates": points[:, [1, 0]], "metric": "great_circle"}
        if not self.matrices:
            notices += [_NO_MATRIX] if self.options.costs is None else []
            return
        if not (factor := self.vehicle.get("speed_factor", 1)) > 0:
            raise self.source.error("the speed_factor of this VROOM request must be above 0")
        key = "costs" if "costs" in self.matrices else "durations"
        costs = self._matrix(key)
        if costs is None:
            raise KeyError(key)
        fields["costs"] = settled_costs(costs, self.options, notices, may_be_half=False)
        notices.append("The costs are its matrix of costs." if key == "costs" else "The costs are its durations, in s.")
        if key == "durations":
            fields["costs"] /= factor
            self.draft.set_unit("distance", "s")

    def _take_skills(self) -> None:
        skills, labels = set(self.vehicle.get("skills", ())), self.draft.labels
        if barred := [node for node, stop in enumerate(self.stops) if not skills >= set(stop.get("skills", ()))]:
            self.draft.fields["forbidden"] = barred
            names = listed([labels[node] for node in barred])
            self.draft.notices.append(f"Jobs that need skills which the vehicle lacks are forbidden: {names}.")

    def _take_service(self) -> Floats:
        kind = self.vehicle.get("type")
        service, setup = (
            np.array([float(stop.get(f"{key}_per_type", {}).get(kind, stop.get(key, 0))) for stop in self.stops])
            for key in ("service", "setup")
        )
        places = list(map(self._place, self.stops))
        if any(places.count(places[node]) > 1 for node in np.flatnonzero(setup).tolist()):
            raise self._unsupported("has a setup time at a place with several stops", "shared setup times")
        service += setup
        if service.any() and "costs" not in self.matrices:
            self.draft.fields["service"], self.draft.service_unit = service, "s"
        return service

    def _time_limit(self, service: Floats) -> float | None:
        """The shorter of the shift and `max_travel_time`, if a tour that never waits could exceed it."""
        opens, closes = self.vehicle.get("time_window", (0, np.inf))
        limits = [closes - opens] if closes - opens < self._longest_travel() + service.sum() else []
        if self._limits_travel():
            if service.any():
                raise self._unsupported("has a max_travel_time", "limits on travel time apart from service")
            limits.append(self.vehicle["max_travel_time"])
        return min(limits, default=None)

    def _longest_travel(self) -> float:
        return float(_longest_tour(self._matrix("durations")) / self.vehicle.get("speed_factor", 1))

    def _limits_travel(self) -> bool:
        return bool(self.vehicle.get("max_travel_time", np.inf) < self._longest_travel())

    def _take_budget(self, service: Floats) -> None:
        fields, limit = self.draft.fields, self._time_limit(service)
        if limit is not None:
            fields["budget"] = float(limit) if self.matrices else f"{limit} s"
            self.draft.notices.append(f"The vehicle's time of {limit:,} s is the budget.")
        if limit is not None or self.options.budget is not None:
            self._take_priorities("budget")
        elif "limits" in fields:
            self._take_priorities("limits")

    def _take_priorities(self, rule: str) -> None:
        """VROOM serves every job that it can, and prefers those of higher priority where it cannot serve all."""
        fields, priorities = self.draft.fields, [float(job.get("priority", 0)) for job in self.jobs]
        fields["prizes"] = np.zeros(len(self.stops))
        fields["prizes"][1 : len(self.jobs) + 1] = priorities if any(priorities) else 1
        prize = "Each job's priority is its prize" if any(priorities) else "Each job has a prize of 1"
        self.draft.notices.append(f"{prize}, since the {rule} may not allow them all.")
        if rule != "budget" and self.options.min_prize is None:
            fields["objective"] = "prize"

    def _needs_clock(self, service: Floats) -> bool:
        """A request whose times only limit the length of the tour does not."""
        limit, has_costs = self._time_limit(service), "costs" in self.matrices
        if self.vehicle.get("breaks") or self.options.sets_clock or (has_costs and limit is not None):
            return True
        if not any(job.get("time_windows") for job in self.jobs):
            return False
        windows = None
        if "durations" in self.matrices and not has_costs:
            shift = self.vehicle.get("time_window", (0, np.inf))
            # A job with several windows is always in time if it is always within the widest.
            widest = [max(stop.get("time_windows") or [shift], key=lambda w: w[1] - w[0]) for stop in self.stops]
            windows = np.array(widest, dtype=np.float64).reshape(len(self.stops), 2)
        limited = Draft(self.draft.fields | {"budget": limit}, notices=self.draft.notices)
        return not may_drop_windows(limited, windows, self.options, service)

    def _take_clock(self, service: Floats) -> None:
        draft, fields = self.draft, self.draft.fields
        if self._limits_travel():
            raise self._unsupported("has a max_travel_time", "limits on travel time apart from waiting")
        if "costs" in self.matrices:
            if (durations := self._matrix("durations")) is None:
                raise KeyError("durations")
            fields["times"], draft.times_unit = durations / self.vehicle.get("speed_factor", 1), "s"
            draft.notices.append("The travel times are its durations, in s.")
            if service.any():
                fields["service"], draft.service_unit = service, "s"
        take_day(draft, self.vehicle, self.stops)
        self._take_priorities("times")


def _amount(amounts: list[float] | None, at: int) -> float:
    return float(amounts[at]) if amounts else 0


def _longest_tour(matrix: Floats | None) -> float:
    """An upper bound: a tour leaves each node at most once."""
    return np.inf if matrix is None else float(np.nanmax(matrix, axis=1).sum())
