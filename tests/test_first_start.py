"""With nothing compiled, a small instance is answered without waiting for the compiler."""

import json
import subprocess
import sys

import pytest

from tests.cli.command import environment
from tests.support import middling_instance, optimum_by_subsets

SCRIPT = """
import json, pctsp
from pctsp import first_start
from tests.support import middling_instance

first_start.UNCOMPILED_SECONDS = 600
compiled = first_start.load_without_compiling(pctsp.METHODS[0])
proof = first_start.solve_uncompiled(middling_instance(0), 600)
no_proof = first_start.solve_uncompiled(pctsp.generate("uniform", 60), 0)
print(json.dumps([compiled, proof.status, proof.objective, proof.message, no_proof]))
"""


@pytest.mark.slow
def test_an_empty_cache_gives_a_proof_and_stays_empty(tmp_path):
    empty_cache = environment(NUMBA_CACHE_DIR=str(tmp_path))
    done = subprocess.run([sys.executable, "-c", SCRIPT], env=empty_cache, capture_output=True, text=True)
    assert done.stderr == ""
    compiled, status, objective, message, no_proof = json.loads(done.stdout)
    assert (compiled, status, no_proof) == (False, "optimal", None)
    assert abs(objective - optimum_by_subsets(middling_instance(0))) <= 1e-9 * objective
    assert "not yet compiled" in message
    assert not list(tmp_path.rglob("*.nbc"))
