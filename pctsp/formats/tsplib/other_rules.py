"""Keywords and sections of TSPLIB's relatives for rules that no method keeps."""

import re

GENERALISED_VRP = "a generalised or clustered vehicle routing (GVRP) file, and sets with demands are not supported"
CLUSTERED = "a clustered TSP file, which visits all nodes set by set, and rules on the order of nodes are not supported"
_FAULTS = {
    re.compile(r"A?GVRP\w*"): GENERALISED_VRP,
    re.compile(r"CLU_?TSP|CLUSTERED_?TSP"): CLUSTERED,
    re.compile(r"PC_?GTSP|PCGLNS|GTSP_SET_ORDERING\w*"): (
        "a precedence-constrained generalised TSP (PCGTSP) file, and rules on the order of sets are not supported"
    ),
    re.compile(r"\w*(?:CLUSTER|GROUP)S?_SECTION|CTSP_SET_SECTION"): (
        "a file with clusters or groups of nodes, and rules on clusters or groups are not supported"
    ),
    re.compile(r"PICKUP_AND_DELIVERY_SECTION|PRECEDENCE\w*_SECTION"): (
        "a file with pickups and deliveries or other precedences, and rules on the order of nodes are not supported"
    ),
    re.compile(r"DRAFT_LIMIT_SECTION"): "a file of the TSP with draft limits, and limits on the load are not supported",
}
_WINDOWS = re.compile(r"(?:\w*TIME_?WINDOWS?|TW|READY_TIMES?|DUE_(?:DATE|TIME)S?|DEADLINES?|RELEASE_TIMES?)_SECTION")


def unsupported_rule(word: str, is_fleet: bool = False) -> str | None:
    """The fault, if a keyword, a section or a type stands for such a rule. A fleet's loads are not applied anyway."""
    if is_fleet and word == "PICKUP_AND_DELIVERY_SECTION":
        return None
    return next((f"this is {fault}" for pattern, fault in _FAULTS.items() if pattern.fullmatch(word[:100])), None)


def holds_time_windows(key: str) -> bool:
    return bool(_WINDOWS.fullmatch(key[:100]))
