"""Numba's cache, changed so that a file which cannot be read or written only means that a kernel is compiled again.

It extends private classes of Numba's, which `fast.py` checks for.
"""

import contextlib
import io
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

from pctsp.solvers.jit.cache_files import caching_in, checksum_line, is_intact, source_digest


class KernelCache(FunctionCache):
    """Raises `RuntimeError` if no folder can be written."""

    def __init__(self, function: Any, allocates: bool) -> None:
        digest = source_digest(function.__module__)
        with caching_in(digest) as folder:
            super().__init__(function)
        name = self._impl.filename_base
        if not Path(self.cache_path).is_relative_to(folder):  # it cannot be written, and Numba has chosen another
            name = f"{name}.{digest}"
        self._cache_file = _CheckedFiles(self.cache_path, name, self._impl.locator.get_source_stamp())
        self._allocates = allocates

    def holds(self, signature: Any, context: Any) -> bool:
        try:
            return self._cache_file.holds(self._index_key(signature, context.codegen()))
        except Exception:
            return False

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Numba would first set up the whole compiler, which is slow. Only a kernel that allocates needs that."""
        try:
            if self._allocates:
                return super().load_overload(signature, context)
            return self._load_overload(signature, context)
        except Exception:  # unpickling a damaged file can raise anything
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception:
            self._cache_file.drop_index()


class _CheckedFiles(IndexDataCacheFile):
    """One kernel's index and data files, each with a checksum. A damaged one counts as missing."""

    def holds(self, key: Any) -> bool:
        name = self._load_index().get(key)
        return name is not None and is_intact(Path(self._data_path(name)))

    def drop_index(self) -> None:
        """The index is written before the data, so after a failed write it may name a file with outdated code."""
        with contextlib.suppress(AttributeError, OSError):
            Path(self._index_path).unlink()

    def _load_index(self) -> dict[Any, str]:
        try:
            return dict(super()._load_index()) if is_intact(Path(self._index_path)) else {}
        except Exception:
            return {}

    def _load_data(self, name: str) -> Any:
        return super()._load_data(name) if is_intact(Path(self._data_path(name))) else None

    @contextlib.contextmanager
    def _open_for_write(self, path: str) -> Iterator[IO[bytes]]:
        buffer = io.BytesIO()
        yield buffer
        content = buffer.getvalue()
        with super()._open_for_write(path) as file:
            file.write(content + checksum_line(content))
