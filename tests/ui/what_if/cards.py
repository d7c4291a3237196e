"""Does what the browser does for a stop's card and for the sliders."""

from pctsp.ui.stop_card.links import view_for
from pctsp.ui.stop_card.messages import Query
from tests.waiting import eventually


def map_of(tab):
    return "map" if tab.page == "Solve" else "what-if-map"


def ask(tab, **query):
    setup = tab.chart(map_of(tab)).data["extension"]
    return view_for(setup["token"], setup["state"]).reply(Query(setup["token"], setup["state"], **query))


def solved(tab, **query):
    return eventually(lambda: (reply := ask(tab, **query)).is_complete and reply, every=0.05)


def act(tab, kind, **action):
    data = tab.chart(map_of(tab)).data
    action |= {"kind": kind, "meaning": data["extension"]["meaning"]}
    tab.app.session_state["pick"] = map_of(tab), {"time": data["picked"] + 1, "action": action}
    tab.run()
