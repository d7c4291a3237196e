"""Each paper's experiment, on generated instances small enough for a minute or two."""

from collections.abc import Callable
from dataclasses import dataclass

from pctsp.experiments.plan import Entrant, Plan
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.generation.generators import generate
from pctsp.problem.lookup import find_named


@dataclass(frozen=True)
class Preset:
    name: str
    title: str
    about: str  # whose experiment it is, and what to look for
    instances: Callable[[], list[AnyInstance]]
    entrants: tuple[Entrant, ...]
    seeds: int
    time_limit: float

    def plan(self) -> Plan:
        return Plan.of(self.instances(), self.entrants, self.seeds, self.time_limit)


def _sizes(family: str, *sizes: int) -> Callable[[], list[AnyInstance]]:
    return lambda: [generate(family, size).replace(name=f"{family}-{size}") for size in sizes]


def _spreading_prizes() -> list[AnyInstance]:
    return [
        generate("range", 10, low=500, high=500 + spread).replace(name=f"spread-{spread}") for spread in (0, 300, 3000)
    ]


def _entrants(*methods: str) -> tuple[Entrant, ...]:
    return tuple(map(Entrant, methods))


_PAPER = {"moves": "paper"}

PRESETS = (
    Preset(
        "models",
        "Branch-and-cut against the flow models",
        "After Clímaco, Simonetti and Rosseti. All three are exact; watch their times part as the instances grow.",
        _sizes("chaves2005", 11, 16, 21, 31, 51),
        _entrants("bc", "flow-chaves", "flow-torres"),
        seeds=1,
        time_limit=10,
    ),
    Preset(
        "fixing",
        "Relax-and-fix and diving against clustering search",
        "After Clímaco, Simonetti and Rosseti. Branch-and-cut supplies the optimum that the gaps are measured from.",
        _sizes("chaves2005", 31, 51, 101, 251),
        (*_entrants("rf", "gd"), Entrant("cs", _PAPER), Entrant("bc")),
        seeds=3,
        time_limit=3,
    ),
    Preset(
        "clustering",
        "Clustering search against GRASP/VNS and ECS",
        "After Chaves and Lorena (2005, 2008), with their moves; then with ours. Branch-and-cut supplies the optimum.",
        _sizes("chaves2008", 20, 30, 40),
        (*(Entrant(name, _PAPER) for name in ("cs", "grasp", "ecs")), Entrant("cs"), Entrant("bc")),
        seeds=3,
        time_limit=3,
    ),
    Preset(
        "separation",
        "Root bound, cuts and time by separation",
        "After Khodamoradi and Krishnamurti (2016). The exact ways reach one bound; shrinking trades some for time.",
        _sizes("uniform", 25, 50, 80, 120),
        (
            *(Entrant("root", {"separation": name}) for name in ("lp", "mincut", "shrinking")),
            *(Entrant("root", {"separation": name, "combs": True}) for name in ("mincut", "shrinking")),
        ),
        seeds=1,
        time_limit=10,
    ),
    Preset(
        "priorities",
        "TSPPP models against tabu search",
        "After Pureza, Morabito and Luna (2018). The wider the prizes spread, the easier the models find the instance.",
        _spreading_prizes,
        _entrants("tf", "tfr", "kb-dfj", "fgg", "3pq", "bc", "tabu"),
        seeds=1,
        time_limit=8,
    ),
)


def find_preset(name: str) -> Preset:
    return find_named(PRESETS, name, "preset")
