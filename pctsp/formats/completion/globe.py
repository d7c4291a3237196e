"""The unit of the distances between latitudes and longitudes: kilometres, unless the caller asks for miles."""

from pctsp.formats.drafts.draft import Draft
from pctsp.formats.options import ReadOptions
from pctsp.formats.quantities import METRES, unit_named
from pctsp.problem.instance import Instance, weighs_travel
from pctsp.problem.metrics import GREAT_CIRCLES
from pctsp.problem.units import checked_units

_WORDS = {GREAT_CIRCLES["km"]: "kilometres", GREAT_CIRCLES["mi"]: "miles"}


def settle_great_circle(draft: Draft, options: ReadOptions) -> ReadOptions:
    """Chooses the metric that measures in the unit asked for. Returns the options, less a unit that none has."""
    if draft.fields.get("metric") not in _WORDS or draft.has_own_costs:
        return options
    units = checked_units(options.units)
    wanted = units.get("distance")
    if unit_named(wanted or "") in GREAT_CIRCLES:
        draft.fields["metric"] = GREAT_CIRCLES[str(unit_named(str(wanted)))]
    elif wanted:
        draft.notices.append(f"Latitudes and longitudes give distances in km or mi, so the unit {wanted} is not used.")
        options = options.replace(units=units | {"distance": ""})
    if draft.is_table:
        draft.notices.append(f"Distances are great-circle {_WORDS[draft.fields['metric']]}, not distances by road.")
    return options


def keep_cost_of_travel(draft: Draft) -> None:
    """For distances that became miles. Without a rate a kilometre costs 1, and a unit must not make travel cheaper."""
    fields = draft.fields
    objective = fields.get("objective", "cost") if draft.kind is Instance else "profit"
    if "cost_per_unit" not in fields and weighs_travel(objective, fields.get("prizes", 0), fields.get("penalties", 0)):
        fields["cost_per_unit"] = METRES["mi"] / METRES["km"]
        draft.notices.append("No rate is given, so a kilometre costs 1, and a mile 1.609.")
