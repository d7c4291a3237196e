"""Branch-and-cut: the relaxation, its cuts and combs, the tree, and the proof."""

from collections import Counter
from dataclasses import replace

from pctsp.lessons import formulas
from pctsp.lessons.narration import Teller, fractional, is_fraction, share, tex, visits
from pctsp.lessons.slides import Bounds, Lesson, Level, Mark, Scene, Slide, Solver, Traced
from pctsp.lessons.topics import cuts
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.result import Status
from pctsp.problem.wording import amount, counted
from pctsp.solvers.trace import Step

_MOST = {"subtour": 3, "prize": 1, "comb": 2, "branch": 4, "tour": 3}  # of each that a short lesson has time for


def teach(instance: AnyInstance, solve: Solver) -> Lesson:
    assert isinstance(instance, Instance)
    run = solve(instance, "bc", local_search=False)
    story = _Story(instance, run)
    story.tell_root()
    story.tell_tree()
    story.conclude()
    used = {rule for slide in story.slides for rule in slide.rules}
    extra = {name: line for name, line in (("Leave", formulas.LEAVE), ("Comb", formulas.COMB)) if name in used}
    proven = run.result.status == Status.OPTIMAL
    return Lesson(instance, story.slides, formulas.model(instance) | extra, run.tour, proven)


def _family(step: Step) -> str:
    return step.facts["family"] if step.kind == "cut" else step.kind


class _Story:
    def __init__(self, instance: Instance, run: Traced) -> None:
        self.instance, self.run, self.tell = instance, run, Teller(instance)
        self.slides: list[Slide] = []
        self.levels: list[Level] = []
        self.told: Counter[str] = Counter()
        end = next((at + 1 for at, step in enumerate(run.steps) if step.kind == "root"), len(run.steps))
        self.root, self.tree = [step for step in run.steps[:end] if step.support], run.steps[end:]

    def add(self, slide: Slide, shown: int | None = None) -> None:
        self.slides.append(replace(slide, panel=Bounds(self.levels, shown or len(self.levels))))

    def has_time_for(self, step: Step) -> bool:
        self.told[_family(step)] += 1
        return self.told[_family(step)] <= _MOST.get(_family(step), 0)

    def tell_root(self) -> None:
        if not self.root:
            return
        tell, first, last = self.tell, self.root[0], self.root[-1]
        self.levels += [Level(step.bound, step.best) for step in self.root]
        text = (
            f"Drop the subtour rules, and let every x and y be a fraction. This linear program is quick to solve, and "
            f"its solution {tell.worth(first.bound)}. Each {tell.link} is drawn as thick as its x."
        )
        relaxed = ["Objective", "Degree", "Prize"]
        self.add(Slide("relaxation", "Relaxation", "Relax the model", text, Scene(support=first.support), relaxed), 1)
        seen = 0  # the solution that the class saw last
        for at, step in enumerate(self.root):
            if not cuts.is_drawable(step) or not self.has_time_for(step):
                continue
            self.skip(seen, at)
            self.add(cuts.violated(self.instance, step), at + 1)
            seen = at
            if step is not last and (slide := cuts.mended(self.instance, step, self.root[at + 1])):
                seen = at + 1
                self.add(slide, seen + 1)
        self.skip(seen, len(self.root) - 1)
        if last.kind == "root" and self.tree:
            count = len(fractional(last.support))
            text = f"The cutting stops: no tour {tell.beyond} {amount(last.bound)}. "
            if last.best is not None:
                text += f"A quickly built tour {tell.worth(last.best)}, so the optimum lies between the two. "
            text += f"Still fractional: {counted(count, tell.link)}." if count else "No fraction is left."
            self.add(Slide("root", "Tree", "The bound at the root", text, Scene(support=last.support), ["Whole"]))

    def skip(self, seen: int, at: int) -> None:
        if at > seen:
            added = sum(sum(step.facts["added"].values()) for step in self.root[seen:at])
            moves = self.tell.moves(self.root[seen].bound, self.root[at].bound)
            text = (
                f"The solver goes on: find what is violated, add it, solve again. With {counted(added, 'more cut')} "
                f"in {counted(at - seen, 'round')}, the bound {moves}."
            )
            scene = Scene(support=self.root[at].support)
            self.add(Slide("rounds", self.slides[-1].chapter, "More of the same", text, scene, ["Subtour"]), at + 1)

    def tell_tree(self) -> None:
        tell = self.tell
        for step in self.tree:
            if step.kind not in ("branch", "tour", "comb") or not self.has_time_for(step):
                continue
            if step.kind == "tour":
                before = self.levels[-1].best if self.levels else None
                text = (
                    f"Here the relaxation is whole and in one piece: a tour, which {tell.worth(step.objective)}"
                    + f", better than {amount(before)}" * (before is not None)
                    + ". From now on, a branch whose bound cannot beat it is closed unseen."
                )
                slide = Slide("tour", "Tree", "A better tour", text, Scene(step.tour or ()), ["Objective", "Whole"])
            elif step.kind == "comb":
                slide = replace(cuts.violated(self.instance, step), kind="comb in the tree", chapter="Tree")
            else:
                slide = self.branching(step)
            self.levels.append(Level(step.bound, step.best, local=True))
            self.add(slide)

    def branching(self, step: Step) -> Slide:
        tell, depth = self.tell, step.facts["depth"]
        if step.edges:
            name, letter, ways = tell.edge(step.edges[0]), "x", "one must use it, the other may not"
            value = sum(x for a, b, x in step.support if tell.key((a, b)) == tell.key(step.edges[0]))
            scene = Scene(support=step.support, marks=[Mark("chosen", "Branched on", step.edges)])
        else:
            node = step.sets[0][0]
            name, letter, ways = tell.node(node), "y", "one must visit it, the other may not"
            value = visits(step.support, self.instance.size)[node]
            scene = Scene(support=step.support, focus=[node], notes={node: f"y = {share(value)}"})
        where = f"{counted(depth, 'level')} down the tree" if depth else "At the top of the tree"
        text = (
            f"{where} the bound is {amount(step.bound)}, and {name} has {letter} = {share(value)}"
            f"{', which no tour has' * is_fraction(value)}. So split the problem in two: {ways}. "
            "Each half gets its own bound."
        )
        variable = "x_e" if step.edges else "y_i"
        worked = rf"{variable} = {share(value)} \ \Rightarrow\ {variable} = 1 \ \text{{ or }}\ {variable} = 0"
        return Slide("branch", "Tree", f"Branch on {name}", text, scene, ["Whole"], worked)

    def conclude(self) -> None:
        run, tell, result = self.run, self.tell, self.run.result
        branchings, rounds = run.seen.get("branch", 0), run.seen.get("cut", 0) + run.seen.get("comb", 0)
        work = f"{counted(rounds, 'round')} of cuts and {counted(branchings, 'branching')}"
        if result.status == Status.OPTIMAL:
            title = "Proven optimal"
            text = f"After {work}, nothing is left that could beat this tour, which {tell.worth(result.objective)}."
            spared = [name for name in ("cut", "comb") if not run.seen.get(name)] + ["branching"] * (not branchings)
            text += f" This instance needed no {' and no '.join(spared)}." * bool(spared)
        else:
            title = "Out of time"
            text = f"After {work}, the lesson's time ran out. This tour {tell.worth(result.objective)}"
            text += f", and no tour {tell.beyond} {amount(result.bound)}." if result.bound is not None else "."
        self.levels.append(Level(result.bound, result.objective))
        worked = rf"\text{{bound}} = \text{{tour}} = {tex(amount(result.objective))}" * (
            result.status == Status.OPTIMAL
        )
        self.add(Slide("end", "Result", title, text, Scene(run.tour), ["Objective"], worked))
