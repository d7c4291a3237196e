"""Independent truth on the clock. It counts in whole ticks, and the package gets decimals, as from a user."""

import itertools
import math
from dataclasses import dataclass, replace

import numpy as np

import pctsp
from tests.support import all_tours, awkward_limit, keeps, worth

ALWAYS = [(0, math.inf)]


@dataclass
class Day:
    """An instance, and its clock in ticks."""

    instance: pctsp.Instance
    times: np.ndarray
    service: np.ndarray
    start: int
    end: float
    windows: dict
    breaks: list

    def __post_init__(self):
        self._untimed = self.instance.replace(times=None, windows=None, breaks=(), budget=None)

    def with_rules(self, **changes):
        """The same day with other rules that have nothing to do with the clock."""
        return replace(self, instance=self.instance.replace(**changes))

    def over_at(self, tour):
        """When the day is over at the earliest, by trying every leg for every break. None if it cannot be kept."""
        legs = list(zip(tour, [*tour[1:], tour[0]], strict=True))[: len(tour) - (self.instance.end is not None)]
        return self.legs_over_at(legs)

    def legs_over_at(self, legs):
        breaks = sorted(each for each in self.breaks if each[1] >= self.start)
        choices = itertools.product([None, *range(len(legs))], repeat=len(breaks))
        ends = [self._over_at(legs, list(zip(breaks, choice, strict=True))) for choice in choices]
        return min((end for end in ends if end <= self.end and end < math.inf), default=None)

    def _over_at(self, legs, placed):
        clock = self.start
        for number, (here, there) in enumerate(legs):
            ready = clock + self.times[here, there]
            for (earliest, latest, duration), leg in placed:
                if leg == number:
                    ready = max(ready, earliest) + duration if clock <= latest else math.inf
            begins = [max(ready, a) for a, b in self.windows.get(there, ALWAYS) if ready <= b]
            clock = min(begins, default=math.inf) + self.service[there]
        return clock if all(clock <= latest for (_, latest, _), leg in placed if leg is None) else math.inf

    def worth(self, tour):
        value = worth(self._untimed, tour)
        return None if value is None or self.over_at(list(tour)) is None else value

    def optimum(self):
        """By enumeration, or None where there is no tour."""
        values = [
            (value, tour) for tour in all_tours(self.instance) if (value := worth(self._untimed, tour)) is not None
        ]
        values.sort(reverse=self.instance.maximise)
        return next((value for value, tour in values if self.over_at(tour) is not None), None)

    def optimum_by_subsets(self):
        """The same by a recursion over the sets of stops, which reaches some 20 nodes. Breaks must not overlap."""
        instance, depot = self.instance, self.instance.depot
        breaks = sorted(each for each in self.breaks if each[1] >= self.start)
        deadlines = np.array([latest for _, latest, _ in breaks] + [math.inf])
        weight = instance.objective != "prize"
        # A row is a set of stops, the last of them, the number of breaks taken, the clock and the travel.
        rows, finished = np.array([[0, depot, 0, self.start, 0.0]]), []
        while len(rows):
            ending = self._extended(rows, depot, breaks, weight) if instance.end is None else rows
            ending = ending[ending[:, 3] <= deadlines[ending[:, 2].astype(int)]]
            finished.append(ending if instance.fixed_end is None else ending[ending[:, 1] == instance.end])
            rows = rows[rows[:, 1] != instance.fixed_end]
            stops = [node for node in range(instance.size) if node != depot and node not in instance.forbidden]
            rows = _undominated(np.concatenate([self._extended(rows, node, breaks, weight) for node in stops]))
        return self._best_of(np.concatenate(finished))

    def _extended(self, rows, node, breaks, weight):
        rows = rows[rows[:, 0].astype(int) >> node & 1 == 0]
        last, taken, parts = rows[:, 1].astype(int), rows[:, 2], []
        for until in range(len(breaks) + 1):
            ready = rows[:, 3] + self.times[last, node]
            for number, (earliest, latest, duration) in enumerate(breaks[:until]):
                after = np.where(rows[:, 3] <= latest, np.maximum(ready, earliest) + duration, math.inf)
                ready = np.where(taken <= number, after, ready)
            begins = [np.where(ready <= b, np.maximum(ready, a), math.inf) for a, b in self.windows.get(node, ALWAYS)]
            clock = np.min([np.full(len(rows), math.inf), *begins], axis=0) + self.service[node]
            costs = self.instance.costs[last, node]
            fine = (taken <= until) & (clock <= self.end) & (clock + costs < math.inf)
            sets, travel = rows[fine, 0] + 2**node * (node != self.instance.depot), rows[fine, 4] + weight * costs[fine]
            parts.append(np.column_stack(np.broadcast_arrays(sets, node, until, clock[fine], travel)))
        return np.concatenate(parts)

    def _best_of(self, rows):
        instance = self.instance
        visits = (rows[:, :1].astype(int) >> np.arange(instance.size) & 1).astype(bool)
        fine = np.ones(len(rows), dtype=bool)
        for limit in instance.limits:
            total, most = visits @ limit.amounts, math.inf if limit.most is None else limit.most
            fine &= (total >= (limit.least or 0) * (1 - 1e-14)) & (total <= most * (1 + 1e-14))
        visits[:, instance.depot] = True
        prizes = visits @ instance.prizes
        fine &= (prizes >= instance.min_prize - 1e-9) & visits[:, list(instance.required)].all(axis=1)
        costs = (rows[:, 4] + ~visits @ instance.penalties - prizes * instance.maximise)[fine]
        return (-costs.min() if instance.maximise else costs.min()) if len(costs) else None


def _undominated(rows):
    """Of the rows with one set, last stop and number of breaks, those that no other beats in both clock and travel."""
    rows = rows[np.lexsort(rows.T[::-1])]
    group = np.cumsum(np.r_[True, (rows[1:, :3] != rows[:-1, :3]).any(axis=1)][: len(rows)])
    rank = np.unique(rows[:, 4], return_inverse=True)[1] - group * len(rows)  # falls from each group to the next
    return rows[np.r_[True, rank[1:] < np.minimum.accumulate(rank)[:-1]][: len(rows)]]


def awkward_day(seed, size=None):
    """Any mix of the rules. Windows, breaks and the budget are cut to a random tour, which often meets them exactly.

    Without `size` it has up to 7 nodes, and its breaks may overlap.
    """
    random = np.random.default_rng([seed, 23])
    is_small, size = size is None, size or int(random.integers(1 if seed % 9 == 0 else 4, 8))

    def sometimes(chance):
        return bool(random.random() < chance)

    tick, depot = random.choice([1, 10, 60, 100]), int(random.integers(size))
    costs = _legs(random, size, is_small)
    has_times, shortest_paths = sometimes(0.4), sometimes(0.15)
    times = _legs(random, size, is_small) if has_times else costs
    others = [node for node in random.permutation(size).tolist() if node != depot]
    planted = others[: random.integers(size) if is_small else random.integers(4, 7)]
    end = [None, None, "any", planted[-1] if planted else None][random.integers(4)]
    fraction = random.random(size) if sometimes(0.25) else 1
    required = [node for node in (planted if sometimes(0.8) else others[:8]) if sometimes(seed % 4 / 3)]
    instance = pctsp.Instance(
        costs,
        prizes=random.integers(0, random.choice([2, 20, 100]), size) * fraction,
        penalties=random.integers(0, random.choice([1, 1, 10, 80]), size) * fraction,
        objective=random.choice(["prize", "prize", "cost", "profit"]),
        min_prize=random.choice(["0%", "0%", "0%", "10%", "25%"]),
        depot=depot,
        end=end,
        required=required,
        forbidden=[node for node in others[len(planted) :] if node not in required and sometimes(0.1)],
        limits=[awkward_limit(random, size, name) for name in ("Fees", "Load") if sometimes(0.2)],
        shortest_paths=shortest_paths,
        speed=tick,
        times=times / tick if has_times else None,
    )
    if shortest_paths:
        times = np.rint(instance.travel_times * tick)
    service = random.integers(0, random.choice([1, 4, 15]) if is_small else 15, size) + 3 * (not is_small)
    service[depot] = 0
    start = int(random.choice([0, 7, 510, 10**6]))
    breaks, begins, over = _planted_day(random, [depot, *planted, *[depot] * (end is None)], times, service, start)
    if is_small and breaks and sometimes(0.3):
        breaks.append((start + int(random.integers(10)), breaks[0][1] + int(random.integers(10, 30)), 2))
    windows = {node: _windows(random, begins.get(node), start, over) for node in others if sometimes(0.75)}
    day_end = over + random.choice([0, 0, 0, 5, 20, -1]) if sometimes(0.8) or not is_small else math.inf
    day_end = max(start, day_end if is_small else min(day_end, start + 170))
    instance = instance.replace(
        service=service / tick,
        start_time=start / tick,
        budget=(day_end - start) / tick,
        windows={node: [(a / tick, b / tick) for a, b in spans] for node, spans in windows.items()},
        breaks=[(earliest / tick, latest / tick, duration / tick) for earliest, latest, duration in breaks],
    )
    return Day(instance, times, service, start, day_end, windows, breaks)


def _legs(random, size, is_small):
    """Whole ticks: planar, or random and far from the triangle inequality; perhaps one-way, zero or missing."""
    points = random.random((size, 2)) * 25
    legs = np.rint(np.hypot(*(points[:, None] - points).T))
    if random.random() < 0.5:
        legs = random.integers(0, random.choice([1, 4, 30]) if is_small else 40, (size, size)).astype(float)
    if random.random() < 0.15:
        legs[random.random((size, size)) < 0.3] = np.inf
    np.fill_diagonal(legs, 0)
    return legs if random.random() < 0.5 else np.triu(legs) + np.triu(legs, 1).T


def _planted_day(random, path, times, service, start):
    """Follows a path with some waiting and up to two breaks. Returns those, each visit's beginning and the end."""
    clock, breaks, begins = start, [], {}
    for here, there in itertools.pairwise(path):
        ready = clock + (int(times[here, there]) if times[here, there] < math.inf else 10)
        if len(breaks) < 2 and random.random() < 0.2 and (not breaks or clock - 8 > sum(breaks[0][1:])):
            earliest = max(0, clock + int(random.integers(-8, 8)))
            breaks.append((earliest, max(earliest, clock) + int(random.choice([0, 0, 6])), int(random.integers(9))))
            ready = max(ready, earliest) + breaks[-1][2]
        begins[there] = ready + int(random.choice([0, 0, 3]))
        clock = begins[there] + int(service[there])
    return breaks, begins, clock


def _windows(random, begin, start, over):
    """None to three windows, of which one mostly holds the planted beginning."""
    centres = random.integers(
        start, over + 2, random.choice([0, 1, 1, 1, 2, 3]) if begin is None else random.integers(2)
    )
    centres = [*centres.tolist(), *([] if begin is None else [begin - (random.random() < 0.05)])]
    widths = [0, 0, 3, 15, 60]
    return [
        (max(0, at - int(random.choice(widths))), max(0, at) + random.choice([*widths, math.inf])) for at in centres
    ]


@dataclass
class Trip:
    """An instance of several days or under way, and the clock of each day as a `Day` with no other rule."""

    instance: pctsp.Instance
    days: list

    def with_rules(self, **changes):
        return replace(self, instance=self.instance.replace(**changes))

    def worth(self, tour):
        starts = [at for at, node in enumerate(tour) if node == self.instance.depot]
        paths = [list(tour[first:last]) for first, last in itertools.pairwise([*starts, len(tour)])]
        travel = [self._travel(day, path) for day, path in enumerate(paths)]
        stops = [node for path in paths for node in path[1:] if node != self.instance.end]
        if len(paths) != len(self.days) or None in travel or len(set(stops)) < len(stops):
            return None
        return self._worth_of(set(stops), sum(travel))

    def optimum(self):
        """The cheapest order of each set of stops on each day, and then every way to share the stops among the days."""
        instance, cheapest = self.instance, {frozenset(): 0}
        for day in range(len(self.days)):
            ways = {}
            for path in all_tours(instance):
                stops = frozenset(path[1:]) - {instance.end}
                if (travel := self._travel(day, path)) is not None:
                    ways[stops] = min(travel, ways.get(stops, math.inf))
            so_far, cheapest = cheapest, {}
            for (before, paid), (stops, travel) in itertools.product(so_far.items(), ways.items()):
                if not before & stops:
                    cheapest[before | stops] = min(paid + travel, cheapest.get(before | stops, math.inf))
        values = [value for each in cheapest.items() if (value := self._worth_of(*each)) is not None]
        return (max if instance.maximise else min)(values, default=None)

    def _travel(self, day, path):
        """Of one day's path, or None if it breaks a rule of that day."""
        instance, clock = self.instance, self.days[day]
        made = [[instance.depot]]
        for node in instance.done:
            made += [[]] * (node == instance.depot)
            made[-1] = [*made[-1], node]
        legs = list(zip(path, [*path[1:], path[0]], strict=True))[: len(path) - (instance.end is not None)]
        travel = sum(instance.costs[leg] for leg in legs)
        if math.isinf(travel + sum(clock.times[leg] for leg in legs)):
            return None
        if day < len(made) - 1:
            return travel if path == made[day] else None
        begun = made[day] if day < len(made) else path[:1]
        if path[: len(begun)] != begun or instance.end not in (None, "any", path[-1]):
            return None
        if not all(keeps(limit, path[1:]) for limit in instance.limits if limit.per_day):
            return None
        return travel if clock.legs_over_at(legs[len(begun) - 1 :]) is not None else None

    def _worth_of(self, stops, travel):
        instance = self.instance
        stops = {*stops, instance.fixed_end} - {None}
        prize = sum(instance.prizes[node] for node in {instance.depot, *stops})
        if prize < instance.min_prize - 1e-9 or set(instance.required) - stops - {instance.depot}:
            return None
        if stops & set(instance.forbidden) or not all(
            keeps(each, stops) for each in instance.limits if not each.per_day
        ):
            return None
        penalties = instance.penalties.sum() - sum(instance.penalties[node] for node in {instance.depot, *stops})
        cost = travel + penalties
        return {"cost": cost, "profit": prize - cost, "prize": prize - penalties}[instance.objective]


def awkward_days(seed):
    """An awkward day, shortened and repeated, with other windows, daily limits and stops made in some draws."""
    day, random = awkward_day(seed), np.random.default_rng([seed, 24])
    instance, tick, count = day.instance, day.instance.speed, int(random.choice([1, 2, 2, 3]))
    end = day.end if day.end == math.inf or seed % 2 else day.start + (day.end - day.start) * 2 // 3
    windows = [day.windows if seed % 5 else {}] * count
    if random.random() < 0.5:
        others = [node for node in range(instance.size) if node != instance.depot]
        changed = (
            {node: _windows(random, None, day.start, day.start + 40) for node in others[k::2]} for k in range(count)
        )
        windows = [each | dict(change) for each, change in zip(windows, changed, strict=True)]
    clocks = [replace(day, end=end, windows=each) for each in windows]
    done, now = [], None
    if count == 1 or random.random() < 0.25:
        free = sorted(set(range(instance.size)) - {instance.depot, instance.end, *instance.forbidden})
        done = random.permutation(free)[: random.integers(4)].astype(int).tolist()
        today = int(random.integers(count))
        done[1:1] = [*[instance.fixed_end] * (instance.fixed_end is not None), instance.depot] * today
        # The truth knows no break that was taken on the way, so the plan goes on before the first or after the last.
        moments = [day.start + int(random.integers(25)) for _ in range(9)] + [day.start]
        now = next((at for at in moments if all(at < a + d or at > b for a, b, d in day.breaks)), None)
        if now is None:
            done, count, clocks, windows = [], 2, clocks[:1] * 2, windows[:1] * 2
        else:
            clocks[today] = replace(clocks[today], start=now)
    instance = instance.replace(
        days=count,
        budget=(end - day.start) / tick,
        windows=[{node: [(a / tick, b / tick) for a, b in spans] for node, spans in each.items()} for each in windows],
        limits=[replace(limit, per_day=bool(random.random() < 0.5)) for limit in instance.limits]
        + [pctsp.Limit(1, most=2, per_day=True)] * (seed % 7 == 0),
        done=done,
        now=None if now is None else now / tick,
    )
    return Trip(instance, clocks)
