"""Short runs of each heuristic, with our operators and with the papers'."""

CLUSTERS = {"iterations": 8, "interval": 4, "clusters": 3}
STRONG = [
    ("grasp", {"iterations": 8}),
    ("cs", CLUSTERS),
    ("ecs", CLUSTERS | {"population": 5}),
    ("tabu", {"iterations": 1000}),
]
PAPERS = [
    ("cs", CLUSTERS | {"moves": "paper"}),
    ("cs", CLUSTERS | {"as_published": True, "variant": "2005"}),
    ("grasp", {"iterations": 8, "as_published": True}),
    ("ecs", CLUSTERS | {"moves": "paper", "population": 15}),
    ("ecs", CLUSTERS | {"as_published": True, "population": 15}),
    ("tabu", {"iterations": 300, "moves": "paper"}),
]
