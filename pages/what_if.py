from pctsp.ui.common.live import pause_for
from pctsp.ui.common.session import current_session
from pctsp.ui.what_if import address, break_even_view, editing, top, trade_off_view, what_if_view

session = current_session()
address.read_address(session)

awaited = session.workspace.keep_up(what_if_view.from_start(session))
top.heading_and_question(session)

tab, container = address.open_tab(session)
with container:
    if tab == address.EDIT:
        what_if_view.beside_the_answer(session, editing.editor)
    elif tab == address.BREAK_EVEN:
        if awaited is not None:
            pause_for(awaited.job)
        break_even_view.break_even_tab(session, session.workspace.keep_up(what_if_view.from_start(session)))
    elif tab == address.FROM_HERE:
        what_if_view.from_here_tab(session)
    else:
        trade_off_view.trade_off_tab(session)
address.write_address(session)
