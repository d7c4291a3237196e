"""Tours as files: the itinerary with its exports, and reading a tour back."""

from collections.abc import Sequence
from typing import Any

from pctsp.formats.tours.itinerary import build_itinerary
from pctsp.formats.tours.writing import tour_csv, tour_json, tour_tsplib
from pctsp.problem.evaluation import AnyInstance

TOUR_FORMATS = {"csv": tour_csv, "json": tour_json, "tour": tour_tsplib}


def itinerary(instance: AnyInstance, tour: Sequence[int]) -> list[dict[str, Any]]:
    keys = ("stop", "name", "leg", "travel", "prize", "collected")
    return [{key: stop[key] for key in keys} for stop in build_itinerary(instance, tour).stops]
