"""Clustering search: a construction, clusters that fill, and a centre that becomes promising and is improved."""

import math
from collections.abc import Iterator
from itertools import pairwise, takewhile

from pctsp.analysis.change import legs_of
from pctsp.lessons import formulas
from pctsp.lessons.narration import Teller, tex
from pctsp.lessons.slides import Clusters, Lesson, Mark, Scene, Slide, Solver, Traced
from pctsp.lessons.topics.own_tour import sums
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.instance import Instance
from pctsp.problem.result import Status
from pctsp.problem.wording import amount, counted, sentence
from pctsp.solvers.trace import Step

# One short interval with few clusters, so that a class can follow every tour. Some cluster must reach the threshold.
TOURS, CLUSTERS, RADIUS = 12, 3, 0.3
_INSERTIONS = 3


def teach(instance: AnyInstance, solve: Solver) -> Lesson:
    assert isinstance(instance, Instance)
    scale = {"iterations": TOURS, "interval": TOURS, "clusters": CLUSTERS, "pressure": 1, "radius": RADIUS}
    run = solve(instance, "cs", moves="paper", vns_patience=1, alpha=0.8, **scale)
    tell, exact = Teller(instance), solve(instance, "bc").result
    slides = [*_construction(instance, run), *_clusters(tell, run)]
    text = (
        f"After {counted(len(run.of('vns')), 'tour')} and {counted(len(run.of('promising')), 'promising centre')}, the "
        f"best {tell.worth(run.result.objective)}. "
        f"{tell.against(run.result.objective, exact.objective, exact.status == Status.OPTIMAL)} "
        "A full run makes hundreds of tours, and drops the clusters that attract none."
    )
    panel = slides[-1].panel if slides else None
    slides.append(Slide("end", "Result", "The best tour", text, Scene(run.tour), ["Objective"], "", panel))
    return Lesson(instance, slides, formulas.clustering(instance, TOURS), run.tour)


def _construction(instance: Instance, run: Traced) -> Iterator[Slide]:
    tell, chapter = Teller(instance), "Construction"
    growing = [step.tour or [] for step in takewhile(lambda step: step.kind == "insertion", run.steps)]
    if growing:
        text = (
            f"Each tour starts from the depot and a random node, and grows one node at a time. This one has "
            f"{tell.nodes(growing[0][1:])} so far, and {amount(evaluate(instance, growing[0]).prize)} of the "
            f"{amount(instance.min_prize)} in prizes that it needs."
        )
        panel = sums(instance, growing[0], "Prize", "Minimum")
        yield Slide("seed", chapter, "A tour begins", text, Scene(growing[0]), ["Insertion"], "", panel)
    for before, after in pairwise(growing[: _INSERTIONS + 1]):
        yield _insertion(instance, before, after)
    for built, varied in list(zip(run.of("construction"), run.of("vns"), strict=False))[:1]:
        first, second = built.tour or [], varied.tour or []
        text = (
            f"The construction ends when there is enough prize and no node gains any more. This tour visits "
            f"{len(first)} of the {instance.size} nodes, and {tell.worth(built.objective)}."
        )
        panel = sums(instance, first, "Travel", "Penalties")
        yield Slide("construction", chapter, "The tour is built", text, Scene(first), ["Objective"], "", panel)
        text = (
            "Variable neighbourhood search shakes the tour by adding, dropping or swapping nodes at random, and keeps "
            f"what turns out better. The {tell.quantity} {tell.moves(built.objective, varied.objective)}."
        )
        kind = "shaken" if tell.gain(built.objective, varied.objective) else "shaken in vain"
        scene, panel = Scene(second, marks=tell.changes(first, second)), sums(instance, second, "Travel", "Penalties")
        yield Slide(kind, chapter, "Shake and descend", text, scene, ["Objective"], "", panel)


def _insertion(instance: Instance, before: list[int], after: list[int]) -> Slide:
    tell, (node,) = Teller(instance), set(after) - set(before)
    at, costs = after.index(node), instance.costs
    i, j = after[at - 1], after[(at + 1) % len(after)]
    reward = instance.penalties[node] + instance.prizes[node] * instance.maximise
    text = sentence(
        f"{tell.node(node)} is drawn from the best candidates, and goes between {tell.node(i)} and {tell.node(j)}"
    )
    worked = ""
    if node in instance.required:
        text += " It is required, whatever the detour."
    elif math.isfinite(costs[i, j] + costs[i, node] + costs[node, j]):
        detour = costs[i, node] + costs[node, j] - costs[i, j]
        brings = "brings prize and penalty worth" if instance.maximise else "saves a penalty of"
        text += f" The detour is {amount(detour)} and it {brings} {amount(reward)}: "
        text += (
            f"a gain of {amount(reward - detour)}."
            if reward >= detour
            else f"a loss of {amount(detour - reward)}, taken because prize is still lacking."
        )
        terms = map(amount, (reward, costs[i, j], costs[i, node], costs[node, j], reward - detour))
        worked = tex("g(k) = {} + {} - {} - {} = {}".format(*terms))
    scene, panel = (
        Scene(after, marks=tell.changes(before, after), focus=[node]),
        sums(instance, after, "Prize", "Minimum"),
    )
    return Slide("insertion", "Construction", f"Insert {tell.node(node)}", text, scene, ["Insertion"], worked, panel)


def _clusters(tell: Teller, run: Traced) -> Iterator[Slide]:
    centres: dict[int, Step] = {}
    tallest = max((step.facts["threshold"] for step in run.of("cluster")), default=1)
    chapter = "Clusters"
    for previous, step in pairwise(run.of("vns", "cluster", "promising")):
        if step.kind == "vns":
            continue
        number = step.facts["cluster"]
        panel = Clusters(step.facts["clusters"], step.facts["threshold"], number, CLUSTERS, tallest)
        if step.kind == "cluster":
            yield _assignment(tell, previous, step, centres.get(number), chapter, panel)
        else:
            chapter = "Promising centres"
            yield from _search(tell, previous, step, chapter, panel)
        centres[number] = step


def _assignment(tell: Teller, new: Step, step: Step, centre: Step | None, chapter: str, panel: Clusters) -> Slide:
    number, distance, name = step.facts["cluster"], step.facts["distance"], f"Tour {new.facts['iteration']}"
    text, marks = f"{name} {tell.worth(new.objective)}. ", []
    if centre is None:
        kind, title = "opened", f"{name} opens cluster {number}"
        if distance is None:
            text += "Similar tours are kept together in clusters. There is none yet, so it becomes the first centre."
        else:
            text += (
                f"Even the nearest centre differs from it in {counted(distance, tell.link)}. That is too far, so it "
            )
            text += "becomes the centre of a new cluster."
    else:
        kind, title = "joined", f"{name} joins cluster {number}"
        marks = [Mark("behind", f"Centre {number}", legs_of(centre.tour or ()))]
        text += f"Centre {number} is the nearest, {counted(distance, tell.link)} away"
        text += " (far, but there is no room for a new cluster)" * (distance > RADIUS * len(new.tour or ()))
        text += f". Its density, the count of tours that came, is now {step.facts['density']}. "
        if tell.gain(centre.objective, step.objective):
            text += f"The centre moves to the best tour between the two: its {tell.quantity} "
            text += f"{tell.moves(centre.objective, step.objective)}."
        else:
            text += f"No tour between the two beats the centre's {amount(step.objective)}."
    worked = "" if distance is None else f"d(s, C) = {distance}"
    return Slide(kind, chapter, title, text, Scene(new.tour or (), name, marks=marks), ["Distance"], worked, panel)


def _search(tell: Teller, before: Step, step: Step, chapter: str, panel: Clusters) -> Iterator[Slide]:
    number, density, threshold = step.facts["cluster"], step.facts["density"], amount(step.facts["threshold"])
    old, new, name = before.tour or [], step.tour or [], f"Centre {number}"
    text = (
        f"Cluster {number} has drawn {counted(density, 'tour')}, and the threshold is {threshold}. Where the search "
        f"keeps coming back, a closer look may pay. This is its centre, which {tell.worth(before.objective)}."
    )
    worked, full = rf"\text{{density}} = {density} \ge {threshold}", panel._replace(rows=before.facts["clusters"])
    yield Slide(
        "promising", chapter, f"Cluster {number} is promising", text, Scene(old, name), ["Promising"], worked, full
    )
    removed, added = tell.changes(old, new)
    if tell.gain(before.objective, step.objective) > 0:
        kind, title = "improved", "The centre is improved"
        text = "2-opt reverses stretches of the centre while that pays. "
        text += f"It replaces {counted(len(removed.edges), tell.link)}, "
        text += f"and the {tell.quantity} {tell.moves(before.objective, step.objective)}."
    else:
        kind, title = "unimproved", "The centre stays"
        text = (
            f"2-opt finds no stretch of the centre that is worth reversing, so it still {tell.worth(step.objective)}."
        )
    text += " The cluster's density starts again from 0."
    emptied = panel._replace(rows=[(other, count * (other != number), value) for other, count, value in panel.rows])
    yield Slide(kind, chapter, title, text, Scene(new, name, marks=[removed, added]), ["Objective"], "", emptied)
