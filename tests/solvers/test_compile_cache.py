"""A damaged or unwritable cache, or a Numba without the private parts that we use, costs only time."""

import errno
import importlib
import sys

import numba
import numpy as np
import pytest
from numba.core import caching, registry

from pctsp.solvers import compiler
from pctsp.solvers.jit import portable

SOURCE = """
from pctsp.solvers.kernel import INT, helper, kernel

@helper
def doubled(number):
    return 2 * number

@kernel(INT)
def formula(number):
    return doubled(number) + 0x1122334455
"""
CONSTANT = 0x1122334455
DAMAGE = {
    "cut": lambda data: data[: len(data) // 2],
    "empty": lambda data: b"",
    "zeroed": lambda data: bytes(len(data)),
    "random": lambda data: np.random.default_rng(1).bytes(len(data)) + b".",
    "garbled": lambda data: data[:200] + b"\xff" * 40 + data[240:],
}


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    numba.config.reload_config()
    yield tmp_path / "cache"
    monkeypatch.undo()
    numba.config.reload_config()


@pytest.fixture
def load(cache, tmp_path, monkeypatch):
    """Imports a module with one tiny kernel afresh, checks the kernel, and says whether it came from the cache."""
    (tmp_path / "tiny_kernel.py").write_text(SOURCE)
    monkeypatch.syspath_prepend(tmp_path)

    def load():
        formula = importlib.import_module("tiny_kernel").formula
        del sys.modules["tiny_kernel"]
        assert formula(3) == 6 + CONSTANT
        return bool(formula.stats.cache_hits)

    return load


def change(cache, pattern, damage):
    (file,) = cache.rglob(pattern)
    before = file.read_bytes()
    file.write_bytes(damage(before))
    assert file.read_bytes() != before


@pytest.mark.parametrize("pattern", ["*.nbi", "*.nbc"])
def test_a_damaged_file_is_compiled_again_and_replaced(load, cache, pattern):
    assert [load(), load()] == [False, True]
    for damage in DAMAGE.values():
        change(cache, pattern, damage)
        assert [load(), load()] == [False, True]


def test_changed_machine_code_is_not_run(load, cache):
    load()
    change(cache, "*.nbc", lambda data: data.replace(CONSTANT.to_bytes(5, "little"), b"wrong"))
    assert not load()


def test_a_kernel_with_a_damaged_file_waits_while_compiling_is_deferred(load, cache):
    load()
    change(cache, "*.nbc", DAMAGE["cut"])
    with compiler.compiling_deferred():
        importlib.import_module("tiny_kernel")
    waited = not compiler.all_compiled()
    compiler.compile_pending()
    del sys.modules["tiny_kernel"]
    assert waited
    assert load()


def test_a_full_disk_leaves_no_index_of_code_that_was_not_written(load, cache, monkeypatch):
    def full(*_):
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(caching.IndexDataCacheFile, "_save_data", full)
    assert [load(), load()] == [False, False]
    assert list(cache.rglob("*.nb?")) == []


def test_a_file_in_place_of_the_caches_folder(load, cache):
    cache.write_text("not a folder")
    assert not load()


def forget_imports(monkeypatch):
    for name in ("kernel", "jit.fast", "jit.cache"):
        module = importlib.import_module(f"pctsp.solvers.{name}")
        package, _, own_name = module.__name__.rpartition(".")
        monkeypatch.setattr(sys.modules[package], own_name, module)
    for name in ("kernel", "jit.fast", "jit.cache"):
        monkeypatch.delitem(sys.modules, f"pctsp.solvers.{name}")


@pytest.mark.parametrize(
    ("owner", "part"), [(registry, "CPUDispatcher"), (caching, "FunctionCache"), (caching.Cache, "_index_key")]
)
def test_without_a_private_part_numbas_decorators_compile(load, monkeypatch, owner, part):
    forget_imports(monkeypatch)
    with monkeypatch.context() as hidden:
        hidden.delattr(owner, part)
        assert importlib.import_module("pctsp.solvers.kernel").compile_kernel is portable.compile_kernel
    assert [load(), load()] == [False, True]


def test_numbas_decorators_also_get_past_a_damaged_file(load, cache, monkeypatch):
    monkeypatch.setattr("pctsp.solvers.kernel.compile_kernel", portable.compile_kernel)
    monkeypatch.setattr("pctsp.solvers.kernel.compile_helper", portable.compile_helper)
    load()
    change(cache, "*.nbi", DAMAGE["cut"])
    assert [load(), load(), load()] == [False, False, True]
