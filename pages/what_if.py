from pctsp.ui.common.live import pause_for
from pctsp.ui.common.session import current_session
from pctsp.ui.common.under_way import under_way_panel
from pctsp.ui.what_if import address, break_even_view, editing, top, trade_off_view, what_if_view

session = current_session()
address.read_address(session)

from_start = what_if_view.from_start(session)
# Nothing is drawn during this pause, which leaves the processor to the solver and to its first tours.
if (awaited := session.workspace.keep_up(from_start)) is not None:
    pause_for(awaited.job)
    awaited = session.workspace.keep_up(from_start)
top.heading_and_question(session)

tab, container = address.open_tab(session)
with container:
    if tab == address.EDIT:
        what_if_view.beside_the_answer(session, awaited, editing.editor)
    elif tab == address.BREAK_EVEN:
        break_even_view.break_even_tab(session, awaited)
    elif tab == address.FROM_HERE:
        what_if_view.beside_the_answer(session, awaited, under_way_panel)
    else:
        trade_off_view.trade_off_tab(session)
address.write_address(session)
