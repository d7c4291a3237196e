"""An extract of OpenStreetMap, kept in the user's cache folder together with what was built from it."""

import hashlib
import io
import os
import re
import shutil
import stat
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO, Self

from pctsp.problem.errors import InputError
from pctsp.streets.cache import FOLDER_VARIABLE, cache_folder, is_being_written, make_once, unwritable
from pctsp.streets.osm_file import HEAD_BYTES, MOST_BYTES, format_of, to_pbf
from pctsp.streets.watch import Watch

__all__ = ["FOLDER_VARIABLE", "MOST_BYTES", "Extract", "cache_folder"]

# The name of each part of the cache carries the version of its format.
_FILE = "extract-1.osm.pbf"
_NAME_FILE = "name-1.txt"
_CHUNK = 1 << 22


@dataclass(frozen=True)
class Extract:
    id: str  # a digest of the content
    name: str  # of the file that it came from

    @classmethod
    def from_path(cls, path: str | os.PathLike[str], watch: Watch | None = None) -> Self:
        """A large file that has not changed since it was last opened is not read again."""
        name = Path(path).name or str(path)
        try:
            path = os.path.expanduser(path)
            status = os.stat(path)
            if not stat.S_ISREG(status.st_mode):
                raise InputError(f"The extract {name} is not a file. An extract is an .osm.pbf or .osm file.")
            marker = _marker(path, status)
            for found in cache_folder().glob(f"*/{marker}"):
                if cls.kept(found.parent.name):
                    return cls(found.parent.name, name)
            with open(path, "rb") as file:
                extract = cls.from_file(file, name, watch)
        except InputError:
            raise
        except (OSError, ValueError) as error:
            cause = error.strerror if isinstance(error, OSError) else "that is not a file's name"
            advice = " A server's address begins with http:// or https://." if _may_be_address(str(path)) else ""
            shown = "" if advice else f" {name}"  # an address may hold a key
            raise InputError(f"Cannot open the extract{shown}: {cause}.{advice}") from None
        if status.st_size > _CHUNK:
            with suppress(OSError):
                (extract.folder / marker).touch()
        return extract

    @classmethod
    def from_bytes(cls, content: bytes, name: str, watch: Watch | None = None) -> Self:
        return cls.from_file(io.BytesIO(content), name, watch)

    @classmethod
    def from_file(cls, file: BinaryIO, name: str, watch: Watch | None = None) -> Self:
        """Checks the file and copies it into the cache, unless the same content is there already."""
        watch = watch or Watch()
        size = file.seek(0, os.SEEK_END)
        file.seek(0)
        format = format_of(file.read(HEAD_BYTES), size, name)
        extract = cls(_digest(file, size, watch), name)

        def keep(target: Path) -> None:
            copy = target.with_name(f"given.{format}")
            with copy.open("wb") as written:
                if _digest(file, size, watch, written) != extract.id:
                    raise InputError(f"{name} changed while it was read. Wait until its download is complete.")
            to_pbf(copy, target, name, watch)

        try:
            extract.built(_FILE, keep, watch=watch)
        except InputError:
            with suppress(InputError, OSError):
                if not extract.has(_FILE):
                    extract.remove()
            raise
        extract.built(_NAME_FILE, lambda target: target.write_bytes(name.encode(errors="replace")))
        return extract

    @classmethod
    def kept(cls, id: str) -> Self | None:
        """The extract with this id, if it is in the cache. The id may come from anybody's file."""
        with suppress(OSError):
            if re.fullmatch("[0-9a-f]{32}", id) and (cache_folder() / id / _FILE).is_file():
                return cls(id, (cache_folder() / id / _NAME_FILE).read_text(encoding="utf-8", errors="replace"))
        return None

    @classmethod
    def all_kept(cls) -> list[Self]:
        kept = [extract for folder in cache_folder().glob("*") if (extract := cls.kept(folder.name))]
        return sorted(kept, key=lambda extract: (extract.name.casefold(), extract.id))

    @property
    def folder(self) -> Path:
        return cache_folder() / self.id

    @property
    def path(self) -> Path:
        """Of the extract in the PBF format, whatever format it came in."""
        return self.folder / _FILE

    @property
    def disk_bytes(self) -> int:
        """Of the extract and all that was built from it."""
        total = 0
        for folder, _, names in os.walk(self.folder):
            for name in names:
                with suppress(OSError):  # a build may have removed it meanwhile
                    total += os.path.getsize(os.path.join(folder, name))
        return total

    def has(self, part: str) -> bool:
        return os.path.exists(self.folder / part)

    def built(self, part: str, build: Callable[[Path], object], *, watch: Watch | None = None) -> Path:
        """The file or folder `part`, which `build` makes at the path that it is given if it is not there yet.

        A part gets its name only once it is whole, so a build that is stopped or killed leaves nothing half made.
        While another thread or process builds the same part, this waits for it, or until `watch` is stopped.
        """
        if part != _FILE and not self.has(part) and not self.has(_FILE):
            raise InputError(f"The extract {self.name} is no longer in the cache. Open its file again.")
        make_once(self.folder / part, build, watch or Watch())
        return self.folder / part

    def remove(self) -> None:
        """Removes the copy in the cache, and all that was built from it. The user's own file stays."""
        if is_being_written(self.folder):
            raise InputError(f"{self.name} is being prepared. Stop that first, and then remove it.")
        try:
            # Each folder is renamed first, so that a removal that is cut short leaves no part half there.
            for part in [each for each in self.folder.glob("*") if each.is_dir()]:
                part.rename(part.with_name(f"removed-{os.urandom(4).hex()}"))
            with suppress(FileNotFoundError):
                shutil.rmtree(self.folder)
        except OSError as error:
            raise unwritable(error.strerror or str(error)) from None


def _digest(file: BinaryIO, size: int, watch: Watch, copy: BinaryIO | None = None) -> str:
    digest = hashlib.sha256()
    file.seek(0)
    while chunk := file.read(_CHUNK):
        watch.report("Copying the extract" if copy else "Reading the extract", min(1, file.tell() / size))
        digest.update(chunk)
        if copy:
            copy.write(chunk)
    return digest.hexdigest()[:32]


def _marker(path: str, status: os.stat_result) -> str:
    """The name of an empty file in an extract's folder, which says that the file at this path has its content."""
    state = (os.path.realpath(path), status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
    return f"seen-1-{hashlib.sha256(ascii(state).encode()).hexdigest()[:32]}"


def _may_be_address(text: str) -> bool:
    return bool(re.search(r"^localhost|:[0-9]+(/|$)|[?@]|^[\w.-]+\.(org|com|net|de)(/|$)", text)) and not re.search(
        r"\.(osm|pbf|gz|bz2)$", text
    )
