from pctsp.ui.common.session import current_session
from pctsp.ui.learn import learn_menu, learn_view

session = current_session()
name, source = learn_menu.menu(session)
lesson, notice = learn_menu.prepared(session, name, source)

if lesson is not None:
    show = learn_view.build if name == "problem" else learn_view.replay
    show(session, name, lesson, notice)
