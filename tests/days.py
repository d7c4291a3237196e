"""A day that is small enough to work by hand: every leg takes half an hour."""

import numpy as np

import pctsp

DAY = pctsp.Instance(
    coordinates=[(52 + node / 100, 5 + node % 3 / 100) for node in range(7)],
    metric="great_circle",
    labels=["Home", "Mill", "=Farm <b>", "Shop", "Inn", "Quay", "Barn"],
    prizes=[0, 5, 6, 7, 8, 9, 0],
    objective="prize",
    times=0.5 * (1 - np.eye(7)),
    service=[0, 1, 0.75, 0.5, 0.5, 0.5, 2.5],
    start_time=8.5,
    budget=7.5,
    windows={1: [(10, 10)], 3: [(9, 11.5), (14, 14.5)], 4: [], 5: [(9.5, 11)]},
    hours={3: "09:00-12:00,14:00-15:00"},
    breaks=[(12.5, 13.5, 0.5)],
    required=[1],
    date="2027-03-01",
    units={"length": "h", "money": "€"},
    columns={"Hours": ["", "ask", "", "", "", "", ""]},
    name="day",
)
TOUR = [0, 1, 2, 3]
