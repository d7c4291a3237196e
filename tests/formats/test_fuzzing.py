import pytest

from tests.formats.fuzzing import fuzz
from tests.sweeps import sampled


@pytest.mark.slow
def test_a_damaged_file_gives_an_instance_or_an_input_error():
    for seed in sampled(range(600)):
        fuzz(seed)
