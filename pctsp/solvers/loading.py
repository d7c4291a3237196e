"""Imports the solvers' modules on first use, since importing one compiles its kernels."""

import importlib
import threading
from types import ModuleType

# The modules of pyscipopt import each other, and two threads that enter that circle at different places deadlock.
_IMPORTING = threading.RLock()


def load_module(name: str) -> ModuleType:
    """`importlib.import_module`, for one thread at a time. It also compiles the kernels that were deferred."""
    from pctsp.solvers.compiler import compile_pending  # Numba is slow to import, and `import pctsp` needs none of it

    with _IMPORTING:
        module = importlib.import_module(name)
        compile_pending()
    return module
