"""Imports the solvers' modules on first use, since importing one compiles its kernels."""

import importlib
import threading
from types import ModuleType

# The modules of pyscipopt import each other, and two threads that enter that circle at different places deadlock.
_IMPORTING = threading.RLock()


def load_module(name: str) -> ModuleType:
    """`importlib.import_module`, for one thread at a time."""
    with _IMPORTING:
        return importlib.import_module(name)
