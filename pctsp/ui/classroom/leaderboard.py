"""The table of a challenge's nicknames and scores."""

from collections.abc import Callable, Sequence
from functools import cache
from html import escape
from pathlib import Path
from typing import Any

import streamlit as st

from pctsp.classroom.challenge import Challenge
from pctsp.classroom.standings import Standing
from pctsp.lessons import by_hand
from pctsp.lessons.narration import Narrator
from pctsp.problem.evaluation import evaluate

_BOX = '<div class="pctsp-leaderboard" role="region" aria-label="Leaderboard" tabindex="0"></div>'


def leaderboard(challenge: Challenge, ranked: Sequence[Standing], revealed: bool) -> None:
    """It is a component because `st.html` would scroll back to the top whenever a tour arrives."""
    _component()(key="leaderboard", data={"table": _table(challenge, ranked, revealed)}, height="content")


def _table(challenge: Challenge, ranked: Sequence[Standing], revealed: bool) -> str:
    instance, narrator = challenge.instance, Narrator(challenge.instance)
    best, measure = evaluate(instance, challenge.best).objective, narrator.measure
    headings = ["Place", "Nickname", measure.name.capitalize(), *(["Behind"] if revealed else [])]
    rows = []
    for rank, submission, score in ranked:
        cells = [str(rank), f"<bdi>{escape(submission.nickname)}</bdi>", escape(measure.text(score.objective))]
        if revealed:
            behind = narrator.gain(score.objective, best)
            cells.append(escape(measure.size_text(behind)) if behind > 0 else "ahead" if behind else "✓")
            cells[1] += f"<small>{escape(by_hand.losses(instance, submission.tour, challenge.best))}</small>"
        rows.append(f"<tr>{''.join(f'<td>{cell}</td>' for cell in cells)}</tr>")
    head = "".join(f'<th scope="col">{escape(heading)}</th>' for heading in headings)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{''.join(rows)}</tbody></table>"


@cache
def _component() -> Callable[..., Any]:
    script = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    return st.components.v2.component("pctsp_leaderboard", html=_BOX, js=script, isolate_styles=False)
