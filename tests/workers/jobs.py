"""Functions for workers to run, which they must be able to import, and a short way to submit one."""

import ctypes
import math
import os
import time
from pathlib import Path

import pctsp
from pctsp.workers.job import Job


def submit(pool, owner, function, *arguments, **options):
    job = Job(owner, function, arguments, **options)
    pool.submit(job)
    return job


def count(channel, up_to):
    print("noise on standard output", flush=True)
    for number in range(up_to):
        channel.send(number)
    return os.getpid()


def root(channel, number):
    return math.sqrt(number)


def until_stopped(channel):
    channel.send(os.getpid())
    while not channel.stopped():
        time.sleep(0.01)
    return "stopped politely"


def deaf(channel, update=None):
    """Stuck in native code, and holding the interpreter's lock where the system allows it."""
    channel.send(update or os.getpid())
    (ctypes.PyDLL(None).sleep if os.name == "posix" else time.sleep)(600)


def compile_until(channel, flag):
    with channel.compiling():
        while not Path(flag).exists():
            time.sleep(0.01)


def nothing_is_cached(channel):
    return False


def fill_cache(channel):
    while not Path(os.environ["PCTSP_HOME"]).exists():
        time.sleep(0.01)
    channel.send("compiled")
    time.sleep(600)


def refuse(channel):
    raise pctsp.InputError("The model is too large.")


def crash(channel):
    os._exit(3)


def is_alone(channel):
    return channel.alone
