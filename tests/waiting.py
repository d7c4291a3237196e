"""Waiting for conditions, with time to spare on a slow machine."""

import time

import psutil

PATIENCE = 150  # seconds; enough for a solve that must compile first, and less than the time-out of a test


def eventually(condition, every=0.02):
    """The condition's first true value."""
    deadline = time.monotonic() + PATIENCE
    while not (value := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(every)
    return value


def has_ended(pid):
    try:
        process = psutil.Process(pid)
        return process.status() == psutil.STATUS_ZOMBIE and process.num_threads() <= 1
    except psutil.NoSuchProcess:
        return True
