"""The table of a challenge's nicknames and scores."""

from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import streamlit as st

from pctsp.classroom.challenge import Challenge
from pctsp.classroom.standings import Standing
from pctsp.html_table import Content, cells, element, table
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
        contents: list[Content] = [str(rank), element("bdi", submission.nickname), measure.text(score.objective)]
        if revealed:
            behind = narrator.gain(score.objective, best)
            contents.append(measure.size_text(behind) if behind > 0 else "ahead" if behind else "✓")
            contents[1] = [contents[1], element("small", by_hand.losses(instance, submission.tour, challenge.best))]
        rows.append(cells("td", contents))
    return table(cells("th", headings, scope="col"), rows)


@cache
def _component() -> Callable[..., Any]:
    script = Path(__file__).with_suffix(".js").read_text(encoding="utf-8")
    return st.components.v2.component("pctsp_leaderboard", html=_BOX, js=script, isolate_styles=False)
