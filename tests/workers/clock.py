"""The scheduler's clock, moved on so that no test waits for an owner to count as absent."""

import time
from types import SimpleNamespace

from pctsp.workers import scheduling
from pctsp.workers.scheduling import Sharing

PATIENT = Sharing(patience=10_000)


def outlast_patience(monkeypatch):
    later = SimpleNamespace(monotonic=lambda: time.monotonic() + PATIENT.patience + 1)
    monkeypatch.setattr(scheduling, "time", later)
