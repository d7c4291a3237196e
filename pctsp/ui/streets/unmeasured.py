"""A file that is read, but whose places have not been measured on its streets."""

from collections.abc import Callable
from functools import partial

import streamlit as st

from pctsp.streets.watch import Watch
from pctsp.ui.common.session import Session
from pctsp.ui.common.words import as_markdown
from pctsp.ui.solve.reading.upload import own_history, read_again, travel_by
from pctsp.ui.streets import background, sources
from pctsp.ui.streets.routing_inputs import routing_inputs
from pctsp.workspace.travel import Travel, measured
from pctsp.workspace.upload import Upload

_WIDTH = 560


def unmeasured_file(session: Session, upload: Upload) -> None:
    """The measuring was stopped or has failed, or its source is not open since a restart."""
    travel, plain = upload.travel, upload.account.instance
    if travel is None or not travel.source_id or plain is None:
        again = session.later(read_again, session, upload)
        st.button(f"Open {as_markdown(upload.name)}", on_click=again, type="primary", wrap=True)
        return
    is_open = travel.source_id in sources.router_sources()
    words = f"{upload.name} has places that are not measured on the streets of {travel.source_name} yet"
    words += "." if is_open else ", and those streets are not open here."
    st.warning(f"{as_markdown(words)} What was open is unchanged.", icon=":material/signpost:")
    with st.container(width=_WIDTH):
        routing_inputs(session, "unmeasured", plain.size, partial(_measure, session, upload), first=travel.source_id)
    st.button("Open it on straight lines", on_click=session.later(travel_by, session, upload, Travel()))


def _measure(session: Session, upload: Upload, source: Callable[[Watch], sources.RouterSource]) -> None:
    plain, before = upload.account.instance, upload.travel
    if plain is None or before is None or not upload.failed_on:
        return
    history = own_history(session, upload)

    def work(watch: Watch) -> background.Finish:
        router = sources.ready_router(source(watch), watch)
        travel = before._replace(source_id=router.id, source_name=router.name)
        routed = measured(plain, travel, router, history, watch)
        return lambda session: travel_by(session, upload, travel, [routed])

    background.start(session, work)
