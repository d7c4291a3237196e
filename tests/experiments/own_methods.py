"""Methods as a researcher would write them, in a module that workers can import."""

import itertools
import os
import time
from pathlib import Path


def every_order(instance, time_limit):
    others = [node for node in range(instance.size) if node != instance.depot]
    for size in range(instance.size):
        for stops in itertools.permutations(others, size):
            yield [instance.depot, *stops]


def in_order(instance, time_limit):
    """An instance's name can ask it to kill its process, or to wait until it is stopped."""
    if instance.name == "heavy":
        os._exit(1)
    yield range(instance.size)
    if instance.name == "endless":
        Path("began").touch()
        try:
            while not Path("release").exists():
                time.sleep(0.01)
                yield None
        finally:
            Path("ended").touch()


def install(folder):
    """Makes `folder`, once it is on the path, hold a package that names these methods in its entry points."""
    metadata = folder / "own_methods-1.dist-info"
    metadata.mkdir(parents=True)
    (metadata / "METADATA").write_text("Metadata-Version: 2.1\nName: own-methods\nVersion: 1\n")
    methods = [f"in-order = {__name__}:in_order", "broken = no_such_module:solve", f"bc = {__name__}:in_order"]
    (metadata / "entry_points.txt").write_text("\n".join(["[pctsp.methods]", *methods]))
    return folder
