"""Clustering search (Chaves and Lorena 2008): group a generator's solutions, and search where they crowd."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pctsp.solvers.heuristics.grasp import generate
from pctsp.solvers.heuristics.operators import Operators, Solution
from pctsp.solvers.heuristics.path_relinking import edge_distance, relink
from pctsp.solvers.local_search.tour import new_tour
from pctsp.solvers.normal import PrizeProblem
from pctsp.solvers.run import Run


@dataclass
class Cluster:
    number: int
    centre: Solution
    density: int = 0  # solutions since the last local search
    active: bool = True  # got a solution in this interval


class Clustering:
    """The paper's components IC, AM and LS. Its NS is `interval`, NC is `clusters`, and PD is `pressure`."""

    def __init__(self, operators: Operators, interval: int, clusters: int, pressure: float, radius: float) -> None:
        self.operators, self.run = operators, operators.run
        self.interval, self.most, self.pressure, self.radius = interval, clusters, pressure, radius
        self.clusters: list[Cluster] = []
        self.run.details.update(clusters_opened=0, promising_centres=0)

    def feed(self, solutions: Iterable[Solution]) -> None:
        for count, solution in enumerate(solutions, 1):
            with self.run.phase("Clustering"):
                cluster = self.assign(solution)
            if self.is_promising(cluster):
                with self.run.phase("Promising centres"):
                    self.search(cluster)
            if count % self.interval == 0:
                self.cool()

    def assign(self, solution: Solution) -> Cluster:
        """To the nearest cluster, or to a new one if it is outside them all and there is room."""
        symmetric, scratch = self.operators.problem.symmetric, self.operators.state.nodes
        distances = [edge_distance(solution.nodes, other.centre.nodes, symmetric, scratch) for other in self.clusters]
        distance = min(distances, default=None)
        opened = distance is None or (distance > self.radius * len(solution.nodes) and len(distances) < self.most)
        if opened:
            self.run.details["clusters_opened"] += 1
            cluster = Cluster(self.run.details["clusters_opened"], solution)
            self.clusters.append(cluster)
        else:
            cluster = self.clusters[int(np.argmin(distances))]
            self.assimilate(solution, cluster)
        cluster.density, cluster.active = cluster.density + 1, True
        if self.run.trace:
            self._trace("cluster", cluster, opened=opened, distance=distance, joined=self.run.shown(solution.value))
        return cluster

    def assimilate(self, solution: Solution, cluster: Cluster) -> None:
        """The centre moves to the best tour on a path from the solution to it."""
        graph, centre = self.operators.graph, cluster.centre
        best = new_tour(graph, (solution if solution.value < centre.value else centre).nodes)
        in_centre = np.zeros(self.operators.problem.size, dtype=bool)
        in_centre[centre.nodes] = True
        relink(graph, new_tour(graph, solution.nodes), centre.nodes, in_centre, best)
        cluster.centre = self.operators.keep(best, "path relinking")

    @property
    def threshold(self) -> float:
        # With one or two clusters the paper's threshold is above the interval, and could never be reached.
        return min(self.pressure / len(self.clusters), 0.5) * self.interval

    def is_promising(self, cluster: Cluster) -> bool:
        return cluster.density >= self.threshold

    def search(self, cluster: Cluster) -> None:
        before, cluster.centre = cluster.centre, self.operators.intensify(cluster.centre)
        self.run.details["promising_centres"] += 1
        if self.run.trace:
            self._trace("promising", cluster, before=self.run.shown(before.value))
        cluster.density = 0

    def cool(self) -> None:
        """Ends an interval: idle clusters go, and the others lose half their density."""
        self.clusters = [cluster for cluster in self.clusters if cluster.active]
        for cluster in self.clusters:
            cluster.density, cluster.active = cluster.density // 2, False

    def _trace(self, kind: str, cluster: Cluster, **facts: Any) -> None:
        table = [(other.number, other.density, self.run.shown(other.centre.value)) for other in self.clusters]
        facts |= {"cluster": cluster.number, "density": cluster.density, "threshold": self.threshold, "clusters": table}
        self.run.step(kind, tour=cluster.centre.nodes, **facts)


def solve(
    problem: PrizeProblem,
    run: Run,
    *,
    moves: str,
    interval: int,
    clusters: int,
    pressure: float,
    radius: float,
    **grasp: Any,
) -> None:
    operators = Operators(problem, run, moves == "strong")
    Clustering(operators, interval, clusters, pressure, radius).feed(generate(operators, **grasp))
