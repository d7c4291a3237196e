"""Instances with groups of nodes, and their optima by methods that share no code with the package."""

import math

import numpy as np

import pctsp
from tests.support import all_tours, awkward_trip, middling_instance, worth


def draw_limits(seed, size):
    """Limits on small sets, which overlap in some draws. Their amounts are equal or not, and of any scale."""
    random = np.random.default_rng([seed, 2])
    limits, sets = [], np.array_split(random.permutation(size), max(1, size // random.integers(2, 4)))
    for members in [*sets, *(random.permutation(size)[:3] for _ in range(random.choice([0, 0, 1, 2])))]:
        scale = float(random.choice([1, 1, 7, 0.25, 2**20]))
        amounts = random.integers(2, 6, len(members)) if random.random() < 0.3 else np.full(len(members), 4)
        least, most = [(None, 5), (2, None), (2, 5), (4, 4), (5, 9)][random.choice(5, p=[0.3, 0.2, 0.3, 0.15, 0.05])]
        bounds = {"least": least and least * scale, "most": most and most * scale}
        limits.append(pctsp.Limit(dict(zip(members.tolist(), (amounts * scale).tolist(), strict=True)), **bounds))
    return limits


def tiny_instance(seed, size=8):
    instance = awkward_trip(seed, size) if seed % 2 else middling_instance(seed, size)
    return instance.replace(limits=draw_limits(seed, instance.size), min_prize=instance.min_prize * (seed % 3) / 4)


def keeps_limits(instance, tour):
    return all(
        (limit.least or 0) <= sum(limit.amounts[node] for node in tour[1:]) <= (limit.most or math.inf)
        for limit in instance.limits
    )


def optimum_by_enumeration(instance):
    values = (worth(instance, tour) for tour in all_tours(instance) if keeps_limits(instance, tour))
    return (max if instance.maximise else min)((value for value in values if value is not None), default=None)


def partitioned_instance(seed, groups, per_group=4):
    """Exactly one of each group at least travel, or at most one within a budget. Some are open, and some one-way."""
    random, size = np.random.default_rng(seed), groups * per_group + 1
    group_of = np.r_[-1, np.arange(size - 1) % groups]
    points = random.random((groups, 2))[group_of] + random.choice([0.3, 5]) * random.random((size, 2))
    costs = np.rint(100 * np.linalg.norm(points[:, None] - points, axis=2))
    costs += random.integers(0, random.choice([1, 1, 20]), costs.shape) * (1 - np.eye(size))
    limits = [pctsp.Limit(1.0 * (group_of == each), most=1, least=seed % 2 or None) for each in range(groups)]
    instance = pctsp.Instance(costs, limits=limits, end="any" if random.random() < 0.25 else None)
    if seed % 2:
        return instance
    prizes = np.r_[0, random.integers(1, 30, groups)[group_of[1:]]]
    return instance.replace(prizes=prizes, objective="prize", budget=round(random.uniform(1.5, 4) * costs.mean()))


def optimum_by_recursion(instance):
    """For a partitioned instance: Held and Karp's recursion over the sets of groups and the last node."""
    groups = [np.flatnonzero(limit.amounts) for limit in instance.limits]
    paths = np.full((2 ** len(groups), instance.size), np.inf)
    paths[0, 0], prizes = 0, np.zeros(len(paths))
    for done in range(len(paths)):
        onward = (paths[done][:, None] + instance.costs).min(axis=0)
        for index, members in enumerate(groups):
            if not done >> index & 1:
                paths[done | 1 << index, members] = onward[members]
                prizes[done | 1 << index] = prizes[done] + instance.prizes[members[0]]
    travel = (paths + (instance.costs[:, 0] if instance.end is None else 0)).min(axis=1)
    return prizes[travel <= instance.budget].max() if instance.maximise else travel[-1]
