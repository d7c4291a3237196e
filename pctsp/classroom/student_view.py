"""What a student's phone is told about a challenge, as values that JSON takes.

Nothing here follows from the solver's tour until the teacher has revealed it.
"""

import math
from typing import Any

from pctsp.classroom.challenge import LONGEST_NICKNAME, Challenge, Stage
from pctsp.classroom.standings import standings
from pctsp.classroom.store import digest
from pctsp.lessons import by_hand
from pctsp.lessons.narration import Narrator, nouns
from pctsp.plots.maps.places import places
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.streets import CREDIT

_LONGEST_MARK = 2  # characters that fit inside a node's disc


def description(challenge: Challenge) -> dict[str, Any]:
    """The task and the nodes. Their places are in true proportion, with y downward.

    The ways through the streets are left out: an instance keeps only those of the solver's tours.
    """
    instance = challenge.instance
    layout = places(instance)
    points = layout.points * (1, -1)
    if instance.geographic:
        points[:, 0] *= math.cos(math.radians(points[:, 1].mean()))
    short = max(map(len, instance.labels)) <= _LONGEST_MARK
    offers = by_hand.offers(instance, spelled_out=True)
    brief = by_hand.offers(instance, spelled_out=False)
    nodes = [
        {
            "label": label,
            "mark": label if short else str(node + 1),
            "place": points[node].tolist(),
            "offer": offers.get(node, "").replace("\n", ", "),
            "brief": brief.get(node, ""),
            "role": by_hand.role(instance, node),
        }
        for node, label in enumerate(instance.labels)
    ]
    return {
        "title": challenge.title,
        "task": by_hand.task(instance),
        "caption": layout.caption if instance.streets is None else f"{by_hand.travel_in_words(instance)} ({CREDIT})",
        "noun": nouns(instance).node,
        "nodes": nodes,
        "longest_nickname": LONGEST_NICKNAME,
    }


def assessment(instance: AnyInstance, stops: list[int]) -> dict[str, Any]:
    """A tour's score, what it still lacks, and what going on from its last stop to each node would take."""
    tour = by_hand.whole_tour(instance, stops)
    return {
        "legs": Narrator(instance).route(tour),
        "score": by_hand.headline(instance, tour),
        "sum": f"{by_hand.score(instance, tour)} {by_hand.times(instance, tour)}".strip(),
        "lacks": by_hand.lacks(instance, tour),
        "gauges": [gauge._asdict() for gauge in by_hand.gauges(instance, tour)],
        "onward": [_next_leg(instance, stops, node) for node in range(instance.size)],
    }


def _next_leg(instance: AnyInstance, stops: list[int], node: int) -> str | None:
    """What the leg to a node would take: its length where travel is free, and otherwise its cost. None for no way.

    On the clock, it also says when the visit would begin.
    """
    if node == instance.depot or node in stops:
        return ""
    longer, units = [instance.depot, *stops, node], instance.shown_units
    cost = float(instance.legs(longer)[len(stops)])
    if not math.isfinite(cost):
        return None
    time = float(instance.leg_times(longer)[len(stops)])
    if not math.isfinite(time):
        return None
    words = units.length_text(time) if instance.objective_name == "prize" else units.travel_text(cost)
    if not instance.on_clock:
        return words
    visit = instance.schedule_of(longer).stops[-1]
    if not math.isfinite(visit.begin):  # an earlier leg does not exist
        return words
    return f"{words}, not in its hours" if visit.late else f"{words}, visit at {units.clock_text(visit.begin)}"


def status(challenge: Challenge, secret: str) -> dict[str, Any]:
    """The stage, the student's own standing if they have handed in, and after the reveal the solver's tour."""
    instance, state, student = challenge.instance, challenge.state(), digest(secret)
    ranked = standings(instance, state.submissions)
    own = next((standing for standing in ranked if standing.submission.student == student), None)
    told: dict[str, Any] = {"stage": state.stage, "students": len(ranked), "own": None, "solver": None}
    if own is not None:
        tour = own.submission.tour
        told["own"] = {
            "nickname": own.submission.nickname,
            "rank": own.rank,
            "attempts": own.submission.attempts,
            "score": by_hand.headline(instance, tour),
            "stops": [node for node in tour if by_hand.role(instance, node) not in ("depot", "end")],
        }
    if state.stage == Stage.REVEALED:
        narrator, best = Narrator(instance), evaluate(instance, challenge.best).objective
        words = f"The solver's tour {narrator.worth(best)}."
        if own is not None:
            words += f" Yours {narrator.worth(own.score.objective)}."
            words += f" {narrator.against(own.score.objective, best, challenge.proven)}"
            words += f" {by_hand.losses(instance, own.submission.tour, challenge.best)}"
        told["solver"] = {"legs": narrator.route(challenge.best), "words": words.strip()}
    return told
