"""A trip of three days that is worked by hand, for the tests of its maps, pages and exports.

Every leg takes an hour and every visit half an hour.

    Monday     Home 08:00, Mill 09:00–09:30, Farm 10:30–11:00, Home 12:00
    Tuesday    no stops
    Wednesday  Home 08:00, Quay at 09:00, with a wait until its appointment 10:00–10:30, Home 11:30

Barn is closed on all three days, and Peak is open only before it can be reached.
"""

import numpy as np

import pctsp

_EVERY_DAY = {4: [], 5: [(8, 8.5)]}
TRIP = pctsp.Instance(
    10 * (1 - np.eye(7)),
    prizes=[1, 20, 30, 40, 50, 60, 5],
    coordinates=[(50, 8), (50.1, 8), (50.1, 8.1), (49.9, 8), (49.9, 7.9), (50, 8.3), (50.05, 7.9)],
    metric="great_circle",
    labels=["Home", "Mill", "Farm", "Quay", "Barn", "Peak", "Shop"],
    objective="prize",
    units={"distance": "km", "length": "h", "money": "€"},
    speed=10,
    service=0.5,
    start_time=8,
    budget=4.5,
    days=3,
    date="2027-03-01",
    required=[3],
    windows=[
        _EVERY_DAY | {1: [(9, 11)], 3: [], 6: []},
        _EVERY_DAY | {1: [], 3: [], 6: []},
        _EVERY_DAY | {1: [], 3: [(10, 10)], 6: [(9.5, 10.5)]},
    ],
    name="trip",
)
TOUR = [0, 1, 2, 0, 0, 3]
UNDER_WAY = TRIP.replace(done=[1], now=9.75)
