"""An extract of OpenStreetMap, kept in the user's cache folder together with what was built from it."""

import hashlib
import os
import re
import shutil
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Self

import platformdirs

from pctsp.problem.errors import InputError

FOLDER_VARIABLE = "PCTSP_STREETS_CACHE"
MOST_BYTES = 500_000_000
_FILE = "extract.osm.pbf"
_NAME_FILE = "name.txt"


def cache_folder() -> Path:
    return Path(os.environ.get(FOLDER_VARIABLE) or platformdirs.user_cache_path("pctsp") / "streets")


@dataclass(frozen=True)
class Extract:
    id: str  # a digest of the content
    name: str  # of the file that it came from

    @classmethod
    def from_path(cls, path: str | os.PathLike[str]) -> Self:
        try:
            return cls.from_bytes(Path(path).read_bytes(), Path(path).name)
        except OSError as error:
            raise InputError(f"Cannot open the extract {Path(path).name}: {error.strerror}.") from None

    @classmethod
    def from_bytes(cls, content: bytes, name: str) -> Self:
        extract = cls(hashlib.sha256(content).hexdigest()[:32], name)
        extract.built(_FILE, lambda target: target.write_bytes(content))
        extract.built(_NAME_FILE, lambda target: target.write_text(name, encoding="utf-8"))
        return extract

    @classmethod
    def kept(cls, id: str) -> Self | None:
        """The extract with this id, if it is in the cache. The id may come from anybody's file."""
        if re.fullmatch("[0-9a-f]{32}", id) and (cache_folder() / id / _NAME_FILE).is_file():
            return cls(id, (cache_folder() / id / _NAME_FILE).read_text(encoding="utf-8"))
        return None

    @classmethod
    def all_kept(cls) -> list[Self]:
        return [extract for folder in sorted(cache_folder().glob("*")) if (extract := cls.kept(folder.name))]

    @property
    def folder(self) -> Path:
        return cache_folder() / self.id

    @property
    def path(self) -> Path:
        return self.folder / _FILE

    def has(self, part: str) -> bool:
        return (self.folder / part).exists()

    def built(self, part: str, build: Callable[[Path], object]) -> Path:
        """The file or folder `part`, which `build` makes at the path that it is given if it is not there yet.

        A part gets its name only once it is whole, so a build that is stopped or killed leaves nothing half made.
        """
        if not self.has(part):
            self.folder.mkdir(parents=True, exist_ok=True)
            scratch = Path(tempfile.mkdtemp(prefix="unfinished-", dir=self.folder))
            try:
                build(scratch / part)
                if not self.has(part):
                    (scratch / part).rename(self.folder / part)
            finally:
                shutil.rmtree(scratch, ignore_errors=True)
        return self.folder / part
