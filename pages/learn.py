from pctsp.ui.common.help import help_button
from pctsp.ui.common.session import current_session
from pctsp.ui.learn import learn_menu, learn_view
from pctsp.ui.learn.address import position_of

session = current_session()
position = position_of(session)
position.read_address()

menu = learn_menu.menu(session, position)
lesson, notice = learn_menu.prepared(session, position)
if lesson is not None:
    learn_view.show(session, position, lesson, notice, menu)
else:
    menu.space("stretch")
with menu:
    help_button(learn_view.HELP)
position.write_address()
