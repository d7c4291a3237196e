"""Results as the answers of questions store them."""

import math
from dataclasses import replace
from typing import Annotated

from msgspec import Meta, Struct

from pctsp.notebook.schema import Json, decode
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance, evaluate
from pctsp.problem.result import Result
from pctsp.problem.schedule import Schedule


class _StoredDays(Struct):
    """The schedule of several days is stored as that of each."""

    days: Annotated[list[Schedule], Meta(min_length=2)]


def brief_result(result: Result) -> Json:
    """The result without its history, which only a solve's own page shows."""
    return replace(result, history=[]).to_dict()


def decode_result(stored: Json, place: str) -> Result:
    """Reads the result in the field `place`, after checking its types. Integer amounts stay integers."""
    fields = {key: value for key, value in stored.items() if key != "gap"}
    if isinstance(fields.get("schedule"), dict) and "days" in fields["schedule"]:
        decode(fields.pop("schedule"), _StoredDays, f"{place}.schedule")
    decode(fields, Result, place)
    return Result.from_dict(stored)


def checked_result(instance: AnyInstance, stored: Json, place: str) -> Result:
    check_result(instance, result := decode_result(stored, place))
    return result


def check_result(instance: AnyInstance, result: Result) -> None:
    """Refuses a result that is not this instance's, so that none is ever shown with other data."""
    if result.tour is None and result.objective is None:
        return
    parts = evaluate(instance, result.tour or [])
    keys = ["objective", "travel", "penalties", "prize"]
    if result.length is not None:  # results of release 0.1.0 have none
        keys.append("length")
    agrees = all(is_close(getattr(parts, key), getattr(result, key)) for key in keys)
    if not (parts.feasible and agrees and result.tour and result.tour[0] == instance.depot):
        raise InputError("The result does not belong to this instance: its tour scores differently there.")


def is_close(true: float, given: float | None) -> bool:
    return given is not None and math.isclose(true, given, abs_tol=1e-9)
