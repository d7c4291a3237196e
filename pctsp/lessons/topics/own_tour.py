"""The first lesson: a tour built by hand, scored as it grows, and then set beside the optimum."""

from collections.abc import Sequence

from pctsp.analysis.priorities import priorities
from pctsp.lessons import formulas
from pctsp.lessons.narration import Teller, tex
from pctsp.lessons.slides import Lesson, Mark, Scene, Slide, Solver, Sums
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.instance import Instance
from pctsp.problem.result import Status
from pctsp.problem.wording import amount, counted, sentence

_SPELLED_OUT = 15  # nodes, up to which the map has room for words


def teach(instance: AnyInstance, solve: Solver) -> Lesson:
    """Its one slide is the answer."""
    run = solve(instance, "bc")
    proven = run.result.status == Status.OPTIMAL
    title = "The optimum" if proven else "The best tour found"
    scene = _scene(instance, run.tour, title, beside=True)
    slide = Slide(trade_off(instance, run.tour), title, title, score(instance, run.tour), scene)
    return Lesson(instance, [slide], formulas.model(instance), run.tour, proven)


def trade_off(instance: AnyInstance, tour: Sequence[int]) -> str:
    """The kind of slide for a best tour: does it give up some nodes or priorities, though not most?"""
    if isinstance(instance, Instance):
        return "trade-off" if 2 <= instance.size - len(tour) < instance.size / 2 else "plain"
    found = priorities(instance, tour)
    return "trade-off" if 2 <= (found.won > 0).sum() < (found.offered > 0).sum() else "plain"


def toggled(tour: Sequence[int], node: int) -> list[int]:
    """A node that is not in the tour becomes its last stop, and one that is leaves it. The depot stays."""
    return [tour[0], *(stop for stop in tour[1:] if stop != node), *[node] * (node not in tour)]


def offers(instance: AnyInstance) -> dict[int, str]:
    """What is at stake at each node, in a few characters."""
    customers = [node for node in range(instance.size) if node != instance.depot]
    if isinstance(instance, Instance):
        words = "prize {}\npenalty {}" if instance.size <= _SPELLED_OUT else "p {}, w {}"
        return {
            node: words.format(amount(instance.prizes[node]), amount(instance.penalties[node])) for node in customers
        }
    found = priorities(instance, None)
    keen = [node for node in customers if found.offered[node]]
    return {node: f"+{amount(found.offered[node])} at stop {found.best_positions[node]}" for node in keen}


def _scene(instance: AnyInstance, tour: Sequence[int], name: str, beside: bool, marks: Sequence[Mark] = ()) -> Scene:
    """A map `beside` another has less room, and keeps only the notes that tell the two apart."""
    notes = offers(instance)
    if isinstance(instance, Instance):
        notes = {node: note for node, note in notes.items() if not beside or node not in tour}
    else:
        notes |= {node: f"{notes[node]}\nis stop {stop}" for stop, node in enumerate(tour) if node in notes}
    return Scene(tour, name, marks=marks, notes=notes, priced=not beside or isinstance(instance, Instance))


def sums(instance: AnyInstance, tour: Sequence[int], *lit: str) -> Sums:
    parts = evaluate(instance, tour)
    rows = [("Travel", parts.travel), ("Penalties", parts.penalties), ("Prize", parts.prize)]
    return Sums([*rows, ("Minimum", instance.min_prize)] if isinstance(instance, Instance) else rows[::2], lit)


def _terms(instance: AnyInstance, tour: Sequence[int]) -> list[tuple[str, str, float]]:
    parts, minus = evaluate(instance, tour), "−" if instance.maximise else "+"
    terms = [("", "prizes", parts.prize), (minus, "travel", parts.travel), (minus, "penalties", parts.penalties)]
    return terms[not instance.maximise : 2 + isinstance(instance, Instance)]


def _total(value: float) -> str:
    return amount(value) if abs(value) < float("inf") else "−∞" if value < 0 else "∞"


def score(instance: AnyInstance, tour: Sequence[int]) -> str:
    """The objective as a sum in words."""
    terms = " ".join(f"{sign} {name} {_total(value)}" for sign, name, value in _terms(instance, tour)).lstrip("+ ")
    return sentence(f"{terms} = {Teller(instance).quantity} {_total(evaluate(instance, tour).objective)}")


def worked_score(instance: AnyInstance, tour: Sequence[int]) -> str:
    terms = " ".join(f"{sign} {_total(value)}" for sign, _, value in _terms(instance, tour)).lstrip("+ ")
    return tex(f"{terms} = {_total(evaluate(instance, tour).objective)}").replace("∞", r"\infty")


def verdict(instance: AnyInstance, tour: Sequence[int]) -> str:
    parts = evaluate(instance, tour)
    if not isinstance(instance, Instance):
        if left := set(range(instance.size)) - set(tour):
            return f"Not feasible yet: it must still visit {Teller(instance).nodes(left)}. Next is stop {len(tour)}."
        fine = "it visits every node"
    else:
        fine = f"it collects {amount(parts.prize)} in prizes, and {amount(instance.min_prize)} are needed"
    if parts.feasible:
        return f"Feasible: {fine}."
    more = len(parts.violations) - 1
    return f"Not feasible yet. {parts.violations[0]}" + f" It breaks {counted(more, 'more rule')}." * bool(more)


def attempt(lesson: Lesson, tour: Sequence[int], revealed: bool = False) -> Slide:
    """The visitor's tour as it stands."""
    instance, tell = lesson.instance, Teller(lesson.instance)
    parts, marks = evaluate(instance, tour), []
    title = f"Your tour {tell.worth(parts.objective)}" if parts.feasible else "Your tour is not feasible yet"
    text = f"{score(instance, tour)} {verdict(instance, tour)}"
    if revealed:
        best = evaluate(instance, lesson.tour).objective
        text = verdict(instance, tour)
        if parts.feasible:
            text = tell.against(parts.objective, best, lesson.proven)
        if parts.feasible or isinstance(instance, Instance):
            text += _differences(tell, tour, lesson.tour)
        marks = [
            Mark("alert", f"Not in {lesson.slides[0].title.lower()}", sorted(tell.legs(tour) - tell.legs(lesson.tour)))
        ]
    elif len(tour) == 1:
        title, text = "Build your own tour", f"{_task(instance)} Click a node to add it, and again to take it out."
        text += " Point at one to see its numbers." * (instance.size > _SPELLED_OUT)
    scene = _scene(instance, tour, "Your tour", revealed, marks)
    rules, panel = ("Objective", "Prize", "Prizes", "Travel"), sums(instance, tour, "Travel", "Penalties", "Prize")
    return Slide("attempt", "", title, text, scene, rules, worked_score(instance, tour), panel)


def _task(instance: AnyInstance) -> str:
    depot = Teller(instance).node(instance.depot)
    if not isinstance(instance, Instance):
        return (
            f"Start at {depot} and visit every node. "
            "Each pays a prize, and some pay extra to be a certain stop. Earn the most after travel."
        )
    aim = "Earn the most, after" if instance.maximise else "Pay the least for"
    return (
        f"Start at {depot} and collect at least {amount(instance.min_prize)} in prizes p. "
        f"{aim} travel and the penalties w of the nodes that you leave out."
    )


def _differences(tell: Teller, tour: Sequence[int], best: Sequence[int]) -> str:
    more, fewer = set(best) - set(tour), set(tour) - set(best)
    ways = [f"also visits {tell.nodes(more)}"] * bool(more) + [f"leaves out {tell.nodes(fewer)}"] * bool(fewer)
    if ways:
        return f" The solver's tour {', and '.join(ways)}."
    same = list(tour) == list(best) or (isinstance(tell.instance, Instance) and tell.legs(tour) == tell.legs(best))
    return "" if same else " The solver's tour visits the same nodes in another order."
