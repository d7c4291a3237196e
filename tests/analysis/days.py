"""A small day on the clock, and its best tours by enumeration with arithmetic of its own."""

import itertools
import math

import pctsp

MONDAY, TUESDAY = "2027-03-01", "2027-03-02"
HOME, MILL, FARM, SHOP, INN = range(5)
HOURS = {MILL: "Mo-Fr 09:00-12:00", FARM: "Tu 09:00-17:00", SHOP: "09:00-10:00,14:00-17:00"}
# Along one road, ten kilometres apart. At 20 km/h that is half an hour, and so is each visit.
PLACES = pctsp.Instance(
    coordinates=[(10 * node, 0) for node in range(5)],
    prizes=[0, 10, 20, 40, 80],
    labels=["Home", "Mill", "Farm", "Shop", "Inn"],
    objective="prize",
    units={"distance": "km", "length": "h", "money": "€"},
    speed=20,
    service=0.5,
    budget=8,
    name="Round",
)
DAY = PLACES.replace(
    start_time=8.5,
    date=MONDAY,
    hours=HOURS,
    windows={MILL: [(9, 11.5)], FARM: [], SHOP: [(9, 9.5), (14, 16.5)]},
)


def best_prize(instance, within=None, without=None):
    """For a round trip from node 0 with no break. None where there is no tour."""
    stops = [node for node in range(1, instance.size) if node != without]
    orders = (order for count in range(len(stops) + 1) for order in itertools.permutations(stops, count))
    needed = {*instance.required, within} - {None, without}
    prizes = (sum(instance.prizes[list(order)]) for order in orders if needed <= set(order) and _fits(instance, order))
    return max(prizes, default=None)


def _fits(instance, order):
    times = instance.costs / instance.speed if instance.times is None else instance.times
    now = instance.start_time
    for before, node in itertools.pairwise([0, *order]):
        now += times[before, node]
        windows = (instance.windows or {}).get(node, [(0, math.inf)])
        now = min((max(now, first) for first, last in windows if now <= last + 1e-9), default=math.inf)
        now += instance.service[node]
    return now + times[order[-1] if order else 0, 0] <= instance.start_time + instance.budget + 1e-9
