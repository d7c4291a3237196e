"""Reads a file onto real streets: the units are settled as for any speed, and then the engine gives the travel."""

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import METRES, unit_named
from pctsp.formats.typed import typed_quantity
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance
from pctsp.problem.instance import Instance
from pctsp.problem.streets import checked_margin
from pctsp.problem.units import checked_units
from pctsp.streets.sources import open_router
from pctsp.streets.travel import put_on_streets, with_street_notices

# The engine's times replace it. It makes lengths hours, and is the speed of a return to straight lines.
_STRAIGHT_LINE_SPEEDS = {"car": "50 km/h", "bicycle": "15 km/h", "foot": "4.5 km/h"}


def prepare_for_streets(draft: Draft, options: ReadOptions) -> ReadOptions:
    """Lets a budget or a stop be a time though no speed is given. Returns the options for the steps that follow."""
    if options.streets is None:
        if options.margin is not None or options.mode != "car":
            raise InputError("A mode or a margin applies to real streets; give streets too.")
        return options
    checked_margin(options.margin or 0)
    if options.times is not None or options.costs is not None:
        raise InputError("The streets give the distances and the times, so give no costs or times beside them.")
    if options.speed is not None:
        draft.notices.append("The streets give the travel times, so the speed is not used.")
    elif draft.kind is Instance and not draft.has_own_costs and not _has_own_lengths(draft, options):
        return options.replace(speed=_STRAIGHT_LINE_SPEEDS[options.mode])
    return options


def routed(instance: AnyInstance, options: ReadOptions) -> AnyInstance:
    if options.streets is None:
        return with_street_notices(instance)
    router = open_router(options.streets, watch=options.watch)
    return put_on_streets(instance, router, options.mode, options.margin or 0, options.watch)


def _has_own_lengths(draft: Draft, options: ReadOptions) -> bool:
    """Whether the file has a speed or times, or the budget limits a distance."""
    fields = draft.fields
    if fields.keys() & {"speed", "times"}:
        return True
    budget = fields.get("budget") if options.budget is None else options.budget
    unit = typed_quantity(budget, "The budget")[1] if isinstance(budget, str) else None
    unit = unit or unit_named((checked_units(fields.get("units")) | checked_units(options.units)).get("length", ""))
    return unit in METRES if unit else options.budget is None and budget is not None
