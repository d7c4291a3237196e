import pytest

import pctsp
from tests.support import assert_right, awkward_instance, optimum


@pytest.mark.parametrize("seed", range(400))
def test_agrees_with_enumeration(seed):
    instance = awkward_instance(seed)
    assert_right(instance, pctsp.solve(instance, "bc"), optimum(instance), proven=True)
