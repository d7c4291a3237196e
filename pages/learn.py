from pctsp.ui.common.session import current_visit
from pctsp.ui.learn import learn_menu, learn_view

visit = current_visit()
name, source = learn_menu.menu(visit)
lesson, notice = learn_menu.prepared(visit, name, source)

if lesson is not None:
    show = learn_view.build if name == "problem" else learn_view.replay
    show(visit, name, lesson, notice)
