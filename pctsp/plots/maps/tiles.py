"""The tile server of street maps, which is OpenStreetMap's unless the environment names another."""

import html
import os
from typing import Any, NamedTuple
from urllib.parse import urlsplit

from pctsp.problem.errors import InputError

URL_VARIABLE = "PCTSP_TILE_URL"
ATTRIBUTION_VARIABLE = "PCTSP_TILE_ATTRIBUTION"
_DEFAULT_URL = "https://tile.openstreetmap.org/{z}/{x}/{y}.png"
_DEFAULT_ATTRIBUTION = '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a> contributors'
_OPENSTREETMAP_DOMAINS = (".openstreetmap.org", ".osm.org")


class TileServer(NamedTuple):
    url: str
    attribution: str  # as HTML

    @property
    def host(self) -> str:
        return (urlsplit(self.url).hostname or "").rstrip(".")

    @property
    def serves_saved_pages(self) -> bool:
        """OpenStreetMap's tile usage policy requires a Referer, which a page that is opened from a file cannot send."""
        return not f".{self.host}".endswith(_OPENSTREETMAP_DOMAINS)

    def style(self) -> dict[str, Any]:
        """The MapLibre style of a map with these tiles."""
        source = {"type": "raster", "tiles": [self.url], "tileSize": 256, "attribution": self.attribution}
        layer = {"id": "tiles", "type": "raster", "source": "tiles"}
        return {"id": "tiles", "version": 8, "sources": {"tiles": source}, "layers": [layer]}


def tile_server() -> TileServer:
    """Raises `InputError` if the environment's address is not one of tiles."""
    url = checked_url(os.environ.get(URL_VARIABLE, "").strip() or _DEFAULT_URL, URL_VARIABLE)
    return TileServer(url, html.escape(os.environ.get(ATTRIBUTION_VARIABLE, "").strip()) or _DEFAULT_ATTRIBUTION)


def checked_url(url: str, setting: str) -> str:
    """`setting` names the flag or the variable, for the message."""
    try:
        parts = urlsplit(url)
        is_address = parts.scheme in ("http", "https") and bool(parts.hostname) and "{" not in parts.netloc
    except ValueError:
        is_address = False
    if not is_address or not all(field in url for field in ("{z}", "{x}", "{y}")):
        raise InputError(
            f"{setting} is {url!r}. It must be an http or https address on one host, with {{z}}, {{x}} and {{y}} in "
            "it, such as https://tiles.example.org/{z}/{x}/{y}.png."
        )
    return url
