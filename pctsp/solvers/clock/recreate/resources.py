"""What the resources allow and ask of a route."""

from pctsp.solvers.clock.params import RECREATE
from pctsp.solvers.clock.recreate.model import Model
from pctsp.solvers.clock.recreate.route import Route, slot_of
from pctsp.solvers.kernel import helper, inlined

ANY_DAY = -1


@inlined
def has_room(model: Model, route: Route, node: int, day: int) -> bool:
    """Whether a visit keeps every upper bound. For `ANY_DAY`, only those of the whole trip count."""
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        if day == ANY_DAY and model.is_daily[entry]:
            continue
        slot = slot_of(model, entry, day)
        if route.sums[slot] + model.amounts[entry] > model.most[slot]:
            return False
    return True


@inlined
def is_short(model: Model, route: Route) -> bool:
    """Whether some sum is below its lower bound."""
    short = False
    for slot in range(len(route.sums)):
        short |= route.sums[slot] < model.least[slot]
    return short


@inlined
def shortfall_met(model: Model, route: Route, node: int, day: int) -> float:
    """How much a visit on this day would add toward the lower bounds, in usual amounts."""
    met = 0.0
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        slot = slot_of(model, entry, day)
        met += min(max(0.0, model.least[slot] - route.sums[slot]), model.amounts[entry]) / model.usual_amounts[slot]
    return met


@inlined
def is_needed(model: Model, route: Route, position: int) -> bool:
    """Whether some sum would be below its lower bound without this stop."""
    node = route.stops[position]
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        slot = slot_of(model, entry, route.days[position])
        if model.least[slot] > 0 and route.sums[slot] - model.amounts[entry] < model.least[slot]:
            return True
    return False


@inlined
def is_excess(model: Model, route: Route, position: int) -> bool:
    """Whether this stop counts toward a sum that is over its upper bound."""
    node = route.stops[position]
    for entry in range(model.first_amount[node], model.first_amount[node + 1]):
        slot = slot_of(model, entry, route.days[position])
        if route.sums[slot] > model.most[slot]:
            return True
    return False


@helper
def violation_of(model: Model, route: Route) -> float:
    """How far the sums lie outside their bounds, in usual amounts. Sums of stops that have gone may leave a trace."""
    violation = 0.0
    for slot in range(len(route.sums)):
        miss = max(model.least[slot] - route.sums[slot], route.sums[slot] - model.most[slot])
        if miss > RECREATE.sum_error * model.usual_amounts[slot]:
            violation += RECREATE.least_violation + miss / model.usual_amounts[slot]
    return violation
