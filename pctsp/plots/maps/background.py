"""What lies under a map in degrees: an extract's streets where there is one, and coarse outlines everywhere else."""

import threading
from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pctsp.plots.maps.basemap_image import Image, outlines_image, streets_image
from pctsp.plots.maps.outlines import Shape, Viewport, outlines, surroundings_of
from pctsp.problem.arrays import Floats
from pctsp.problem.errors import InputError
from pctsp.streets.basemap import basemap, can_prepare, is_prepared, prepare
from pctsp.streets.basemap.surroundings import Name, Surroundings
from pctsp.streets.extract import Extract

_MOST_BYTES_AT_ONCE = 4_000_000  # of an extract that is read while a map waits, in about a second
_MOST_PLACE_NAMES = 60
_MOST_STREET_NAMES = 400
_PICKING_REACH = 20_000  # metres
_BEING_READ = "The streets are still being read for the map."
_READINGS: dict[Extract, str] = {}  # of larger extracts, in threads: why each is not on the map yet


class Background(NamedTuple):
    shapes: tuple[Shape, ...] = ()
    images: tuple[Image, ...] = ()
    names: tuple[Name, ...] = ()
    has_outlines: bool = False
    caption: str = ""  # says why an extract is not drawn


def background(view: Viewport, places: Floats, extract: Extract | None, for_picking: bool = False) -> Background:
    """`places` get the most detail. A map `for_picking` a place reaches farther, and names its streets."""
    caption = ""
    try:
        if extract is not None and not (caption := why_not_ready(extract)):
            return _of_extract(view, extract, np.unique(places, axis=0).tobytes(), for_picking)
    except InputError as error:
        caption = str(error)
    return Background(outlines(view), has_outlines=bool(outlines(view)), caption=caption)


@lru_cache(maxsize=32)
def _of_extract(view: Viewport, extract: Extract, places: bytes, for_picking: bool) -> Background:
    features = basemap(extract)
    around = Surroundings(features, np.frombuffer(places).reshape(-1, 2), _PICKING_REACH * for_picking)
    low, high = surroundings_of(view)
    is_covered = (features.box[:2] <= low).all() and (high <= features.box[2:]).all()
    coarse = () if is_covered else outlines(view)
    images = [outlines_image(coarse, low, high, np.concatenate([around.low, around.high]))] if coarse else []
    if (around.low < around.high).all():
        images.append(streets_image(around, fades=not coarse))
    return Background(
        (), tuple(images), tuple(around.names(_MOST_PLACE_NAMES, _MOST_STREET_NAMES * for_picking)), bool(coarse)
    )


def why_not_ready(extract: Extract) -> str:
    """Empty if the extract can be drawn now. A large one that has not been read is read in a thread."""
    if is_prepared(extract) or not can_prepare():
        return ""
    if extract.path.is_file() and extract.path.stat().st_size <= _MOST_BYTES_AT_ONCE:
        return ""
    if extract not in _READINGS:
        _READINGS[extract] = _BEING_READ
        threading.Thread(target=_read, args=[extract], daemon=True).start()
    return _READINGS.get(extract, _BEING_READ)


def _read(extract: Extract) -> None:
    try:
        prepare(extract)
        del _READINGS[extract]
    except InputError as error:
        _READINGS[extract] = str(error)
