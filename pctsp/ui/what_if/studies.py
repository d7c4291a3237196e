"""The What-if page's questions that take many solves: break-even and the trade-off curve."""

from dataclasses import replace

import streamlit as st

from pctsp.analysis.break_even import BreakEven
from pctsp.analysis.change import compare, objective_name
from pctsp.analysis.edits import Edit
from pctsp.analysis.trade_off import TradeOff, frontier, minimums
from pctsp.plots.break_even import break_even_chart
from pctsp.plots.maps.change_map import change_map
from pctsp.plots.maps.tour_map import tour_map
from pctsp.plots.trade_off import trade_off_chart
from pctsp.problem.instance import Instance
from pctsp.problem.result import Result
from pctsp.problem.wording import amount
from pctsp.ui.common import results
from pctsp.ui.common.charts import chart
from pctsp.ui.common.forms import node_names
from pctsp.ui.common.live import follow, live, solve_progress
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve.solve_view import map_alt
from pctsp.ui.what_if.editing import selection
from pctsp.workers.solving import Solving
from pctsp.workers.study import Study, break_even_job, coarse_first, trade_off_job

_POINTS = 33
_HEIGHT = 420


def settled_result(session: Session, awaited: Solving | None) -> Result | None:
    """The result that a study starts from; until there is one, says why not."""
    if awaited is not None:
        live(lambda: solve_progress(awaited), lambda: awaited.job.over)
    elif (result := session.workspace.result) is not None and result.tour is not None:
        return result
    else:
        st.info(f"There is no tour to start from. {as_markdown(result.message) if result else ''}")
    return None


def break_even_tab(session: Session, best: Result) -> None:
    workspace, instance = session.workspace, session.workspace.instance
    nodes = [node for node in range(instance.size) if node != instance.depot]
    if not nodes:
        st.info("There is only the depot, so there is nothing to decide.")
        return
    picked = session.memory.get("break-even", next(iter(selection(session)), None))
    node = picked if picked in nodes else next((node for node in nodes if node not in (best.tour or ())), nodes[-1])
    with st.container(horizontal=True, vertical_alignment="bottom"):
        key = session.bind("break-even", node, lambda chosen: session.memory.update({"break-even": chosen}))
        st.selectbox("Node", nodes, nodes.index(node), format_func=node_names(instance).__getitem__, key=key, width=280)
        position = None
        if instance.problem == "TSPPP":
            position = st.number_input("Position", 1, instance.size - 1, 1, width=140)
        cases = [(best, other, position) for other in nodes]
        ranking = f"ranking {position} {best.objective}"
        st.button(
            "Rank all nodes",
            icon=":material/sort:",
            on_click=session.later(workspace.study, ranking, break_even_job, cases),
        )

    def draw_one(study: Study) -> None:
        for found in study.answers:
            _one_node(session, best, found)

    def draw_all(study: Study) -> None:
        found: list[BreakEven] = study.answers
        chart(
            break_even_chart(instance, found),
            "ranking",
            f"{len(found)} nodes ranked by the cost of the other decision",
            height=_HEIGHT + 40,
            on_pick=lambda pick: session.memory.update({"break-even": pick.values[0]} if pick.values else {}),
        )
        estimates, fixed = sum(not item.exact for item in found), sum(item.cost is None for item in found)
        st.caption(
            "Click a bar for its node."
            + f" Hatched bars ({estimates}) are estimates: their solves were not proven." * bool(estimates)
            + f" Nodes for which no other tour was found ({fixed}) have no bar." * bool(fixed)
        )

    name = f"break-even {node} {position} {best.objective}"
    for other in [other for other in workspace.studies if other.startswith("break-even") and other != name]:
        workspace.studies.pop(other).stop()
    one = workspace.studies.get(name) or workspace.study(name, break_even_job, [(best, node, position)])
    left, right = st.columns(2, gap="large")
    with left:
        follow(one, draw_one)
    with right:
        if ranking in workspace.studies:
            follow(workspace.studies[ranking], draw_all)
        else:
            what = "to give it the position" if position else "to force it into the tour, or out of it"
            st.info(
                f"**Rank all nodes** finds for each node what it costs {what}, so that the closest decisions stand out."
            )


def _one_node(session: Session, best: Result, found: BreakEven) -> None:
    instance = session.workspace.instance
    badge = ":green-badge[:material/verified: Exact]" if found.exact else ":orange-badge[Estimate: not proven]"
    with st.container(key="threshold"):
        st.markdown(f"{badge} **{as_markdown(found.summary)}**")
    other = replace(best, tour=found.tour or best.tour)  # only the tours are drawn
    change = compare(instance, best, instance, other, list(range(instance.size)))
    figure = change_map(change, selected=[found.node])
    chart(figure, "break-even-map", "The best tour with the other decision", height=_HEIGHT, view=instance.fingerprint)


def trade_off_tab(session: Session, instance: Instance) -> None:
    workspace = session.workspace

    def sweep() -> Study:
        start = workspace.result.tour if workspace.result else None
        tried = dict.fromkeys([instance.min_prize, *coarse_first(minimums(instance, _POINTS))])
        return workspace.study("trade-off", trade_off_job, [(minimum, start) for minimum in tried])

    def draw(study: Study) -> None:
        points: list[TradeOff] = study.answers
        front, wanted = frontier(points, instance.maximise), session.memory.get("trade-off", instance.min_prize)
        chosen = next((point for point in front if (point.result.prize or 0) >= wanted), front[-1] if front else None)
        left, right = st.columns(2, gap="large")
        with left:
            st.caption(f"The best {objective_name(instance)} for each minimum prize. Click a point to see its tour.")
            chart(
                trade_off_chart(instance, points, chosen),
                "trade-off",
                f"{objective_name(instance).capitalize()} against prize collected, {len(front)} tours",
                height=_HEIGHT + 50,
                view=instance.fingerprint,
                on_pick=lambda pick: session.memory.update({"trade-off": pick.values[0]} if pick.values else {}),
            )
        if chosen is not None:
            with right:
                _one_point(session, instance, chosen.result)

    study = workspace.studies.get("trade-off") or sweep()
    follow(study, draw)
    if study.over and len(study.answers) < len(study.jobs):
        st.button("Sweep again", icon=":material/replay:", on_click=session.later(sweep))


def _one_point(session: Session, instance: Instance, result: Result) -> None:
    with st.container(horizontal=True, vertical_alignment="center", wrap=False, key="point"):
        words = f"**Prize {amount(result.prize)} at a {objective_name(instance)} of {amount(result.objective)}**"
        st.markdown(f"{results.verdict_badge(result)} {words}", width="stretch")
        st.button("Use this minimum", on_click=session.later(session.workspace.edit, Edit.min_prize(result.prize or 0)))
    figure = tour_map(instance, result.tour)
    chart(figure, "trade-off-map", map_alt(instance, result), height=_HEIGHT + 30, view=instance.fingerprint)
