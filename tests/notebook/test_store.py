import pytest

import pctsp
from pctsp.notebook.store import instance_key


def test_the_instances_of_earlier_work_are_kept_for_as_long_as_the_workspace_lists_them():
    store = pctsp.Notebook().store
    first, second, third, fourth = (pctsp.generate("uniform", 5, seed=seed) for seed in range(4))
    earlier = {"earlier": [{"instance": instance_key(first)}]}
    store.set_workspace(second, earlier, others=[first])
    store.set_workspace(third, earlier)
    assert store.instance(instance_key(first)) == first
    store.set_workspace(fourth, {})
    with pytest.raises(pctsp.InputError, match="no longer holds"):
        store.instance(instance_key(first))


def test_an_upload_is_kept_until_it_is_replaced_and_is_not_exported():
    notebook = pctsp.Notebook()
    empty = notebook.to_json()
    assert notebook.store.upload() is None
    for data in (b"first\x00\xff", b"", None):
        notebook.store.set_upload(data)
        assert pctsp.Notebook().store.upload() == data
        assert notebook.to_json() == empty
