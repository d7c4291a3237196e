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
        self.before_edit: MapView | None = None  # the last view of the instance before this one
        _LINKS[self.token] = self

    def show(self, view: "MapView") -> None:
        if view.instance is not self.view.instance:
            self.before_edit = self.view
        self.view = view


_LINKS: WeakValueDictionary[str, MapLink] = WeakValueDictionary()


def view_for(token: str, state: str, *, or_before_edit: bool = False) -> "MapView | None":
    """None if the tab has been drawn again since, or is unknown."""
    if (link := _LINKS.get(token)) is None:
        return None
    views = (link.view, link.before_edit if or_before_edit else None)
    return next((view for view in views if view is not None and view.state == state), None)
