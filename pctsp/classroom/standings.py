"""A challenge's results: who ranks where, which edges the class chose, and the table that the teacher keeps."""

import threading
from collections import Counter
from collections.abc import Sequence
from datetime import UTC, datetime
from functools import lru_cache
from typing import Any, NamedTuple

from pctsp.classroom.challenge import Challenge, Stage, State, Submission
from pctsp.formats.tables.writer import csv_text
from pctsp.lessons import by_hand
from pctsp.lessons.narration import Narrator, gain
from pctsp.lessons.slides import Edge
from pctsp.notebook.entry import Entry
from pctsp.notebook.new_cells import entry_cell
from pctsp.notebook.notebook import Notebook
from pctsp.problem.evaluation import AnyInstance, Evaluation, evaluate

ENTRY_KIND = "challenge"
_COLUMNS = ("rank", "nickname", "objective", "travel", "penalties", "prize", "length", "attempts", "handed_in", "tour")
_REVEALED_COLUMNS = ("solver", "behind", "behind_percent", "where_it_lost")
# Held from reading the results to writing them, so that two tabs make one entry and neither writes an older state.
_KEEPING = threading.Lock()


class Standing(NamedTuple):
    rank: int  # from 1; equal scores share one
    submission: Submission
    score: Evaluation


# Every phone asks for its rank every few seconds, and the tours seldom change in between.
_scored = lru_cache(maxsize=4096)(evaluate)


def standings(instance: AnyInstance, submissions: Sequence[Submission]) -> list[Standing]:
    """The best first, and of equal ones the earliest."""
    scored = [(each, _scored(instance, each.tour)) for each in submissions]
    scored.sort(key=lambda pair: pair[1].objective, reverse=instance.maximise)
    ranks: list[int] = []
    for place, (_, score) in enumerate(scored):
        tied = place > 0 and gain(instance, score.objective, scored[place - 1][1].objective) == 0
        ranks.append(ranks[-1] if tied else place + 1)
    ranked = [Standing(rank, *pair) for rank, pair in zip(ranks, scored, strict=True)]
    return sorted(ranked, key=lambda standing: (standing.rank, standing.submission.handed_in))


def edge_counts(instance: AnyInstance, submissions: Sequence[Submission]) -> Counter[Edge]:
    """How many tours use each edge, or each arc where direction matters to the cost."""
    narrator = Narrator(instance)
    return Counter(edge for each in submissions for edge in narrator.legs(each.tour))


def result_rows(challenge: Challenge, state: State) -> list[dict[str, Any]]:
    """One row a student. The solver's value is in them only once it has been revealed."""
    instance = challenge.instance
    best = evaluate(instance, challenge.best).objective
    rows = []
    for rank, submission, score in standings(instance, state.submissions):
        when = f"{datetime.fromtimestamp(submission.handed_in, UTC):%Y-%m-%d %H:%M:%S} UTC"
        route = " → ".join(instance.labels[node] for node in submission.tour)
        amounts = (score.objective, score.travel, score.penalties, score.prize, score.length)
        row = dict(zip(_COLUMNS, (rank, submission.nickname, *amounts, submission.attempts, when, route), strict=True))
        if state.stage == Stage.REVEALED:
            behind = gain(instance, score.objective, best)
            percent = round(100 * behind / abs(best), 2) if best else None
            losses = by_hand.losses(instance, submission.tour, challenge.best)
            row |= zip(_REVEALED_COLUMNS, (best, round(behind, 9), percent, losses), strict=True)
        rows.append(row)
    return rows


def results_csv(challenge: Challenge, state: State) -> str:
    header = [*_COLUMNS, *_REVEALED_COLUMNS] if state.stage == Stage.REVEALED else list(_COLUMNS)
    return csv_text([header, *(row.values() for row in result_rows(challenge, state))])


def keep_results(challenge: Challenge, owner: str, notebook: Notebook) -> None:
    """Writes the results to the teacher's notebook, over those that an earlier call wrote."""
    with _KEEPING:
        state = challenge.state()
        body = {"name": f"Challenge {challenge.code}: {challenge.title}", "rows": result_rows(challenge, state)}
        if state.entry is not None and notebook.store.entries(state.entry):
            notebook.store.update([state.entry], body=body)
        else:
            challenge.note_entry(notebook.keep(ENTRY_KIND, body, [challenge.instance]).id, owner)


def withdraw_challenge(challenge: Challenge, owner: str, notebook: Notebook) -> None:
    """Closes it first, so that no tour arrives after the results have gone to the notebook."""
    challenge.close_if_open(owner)
    if challenge.state().submissions:
        keep_results(challenge, owner, notebook)
    challenge.store.withdraw(challenge.code, owner)


def kept_results(notebook: Notebook) -> list[Entry]:
    """The notebook's entries of challenges, newest first, without their rows."""
    return [entry for entry in notebook.store.brief_entries() if entry.kind == ENTRY_KIND]


def kept_csv(notebook: Notebook, entry_id: str) -> str:
    """The results in one of the notebook's entries, as `results_csv` wrote them."""
    from pctsp.notebook.views.cells import table_csv  # Polars is slow to import, and the server starts with this module

    return "".join(table_csv(entry_cell(entry)) for entry in notebook.store.entries(entry_id))
