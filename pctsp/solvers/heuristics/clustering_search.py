"""Clustering search (Chaves and Lorena 2008): group a generator's solutions, and search where they crowd."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from pctsp.solvers.heuristics.distances import edge_distance, exchange_distance
from pctsp.solvers.heuristics.grasp import generate, operators_for
from pctsp.solvers.heuristics.operators import Operators, Solution
from pctsp.solvers.heuristics.params import OPERATORS
from pctsp.solvers.heuristics.path_relinking import relink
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

    def __init__(
        self, operators: Operators, interval: int, clusters: int, pressure: float, radius: float, variant: str
    ) -> None:
        self.operators = operators
        self.run = operators.run
        self.interval = interval
        self.most = clusters
        self.pressure = pressure
        self.radius = radius
        # Only the paper of 2005 cools its clusters, and only it counts exchanges.
        self.cools = variant == "2005" or not operators.published
        self.counts_exchanges = variant == "2005" and operators.published
        self.clusters: list[Cluster] = []
        self.run.details.update(clusters_opened=0, promising_centres=0)

    def feed(self, solutions: Iterable[Solution]) -> None:
        for count, solution in enumerate(solutions, 1):
            with self.run.phase("Clustering"):
                cluster = self.assign(solution)
            if self.is_promising(cluster):
                with self.run.phase("Promising centres"):
                    self.search(cluster)
            if self.cools and count % self.interval == 0:
                self.cool()

    def assign(self, solution: Solution) -> Cluster:
        """Adds the solution to the nearest cluster, or opens one if it is outside them all and there is room."""
        distances = [self.distance(solution, other.centre) for other in self.clusters]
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

    def distance(self, solution: Solution, centre: Solution) -> int:
        scratch = self.operators.state.nodes
        if self.counts_exchanges:
            return exchange_distance(solution.nodes, centre.nodes, scratch)
        return edge_distance(solution.nodes, centre.nodes, self.operators.problem.symmetric, scratch)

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
        share = self.pressure / len(self.clusters)
        return self.interval * (share if self.operators.published else min(share, OPERATORS.highest_threshold))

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
    as_published: bool = False,
    descent: str = "variant",
    **grasp: Any,
) -> None:
    operators = operators_for(problem, run, moves, as_published, descent)
    clustering = Clustering(operators, interval, clusters, pressure, radius, grasp["variant"])
    clustering.feed(generate(operators, descent, **grasp))
