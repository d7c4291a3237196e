import pytest

from tests.formats.fuzzing import fuzz


@pytest.mark.slow
def test_a_damaged_file_gives_an_instance_or_an_input_error():
    for seed in range(600):
        fuzz(seed)
