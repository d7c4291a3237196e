"""Lets a request from the browser find the map that its own tab shows."""

import secrets
from typing import TYPE_CHECKING
from weakref import WeakValueDictionary

if TYPE_CHECKING:
    from pctsp.ui.stop_card.view import MapView


class MapLink:
    """A tab's session keeps it. Only that tab learns the token, which is void once the session has gone."""

    def __init__(self, view: "MapView") -> None:
        self.token, self.view = secrets.token_urlsafe(24), view
        _LINKS[self.token] = self


_LINKS: WeakValueDictionary[str, MapLink] = WeakValueDictionary()


def view_for(token: str, state: str) -> "MapView | None":
    """None if the tab has been drawn again since, or is unknown."""
    view = link.view if (link := _LINKS.get(token)) else None
    return view if view is not None and view.state == state else None
