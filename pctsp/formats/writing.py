"""`write`: an instance to a file, in the format that its name asks for."""

import gzip
import os
import stat
import uuid
from collections.abc import Callable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from pctsp.formats.json_format import write_json
from pctsp.formats.layouts.chaves import write_chaves
from pctsp.formats.size_caps import MAX_BYTES, SizeCaps
from pctsp.formats.tables.writer import write_table
from pctsp.formats.tsplib.writer import write_tsplib
from pctsp.problem.errors import InputError
from pctsp.problem.evaluation import AnyInstance


class Format(NamedTuple):
    text: Callable[[AnyInstance], str]
    suffixes: tuple[str, ...]
    leaves_out: str = ""


FORMATS = {
    "json": Format(write_json, (".json",)),
    "tsplib": Format(write_tsplib, (".tsp", ".atsp", ".vrp", ".pctsp", ".tsppp")),
    "csv": Format(write_table, (".csv",)),
    "chaves": Format(write_chaves, (".txt",), "the minimum prize, names and coordinates"),
}


def write(instance: AnyInstance, path: str | os.PathLike[str], format: str | None = None) -> None:
    """Saves an instance.

    Args:
        instance: The instance.
        path: The file. Its suffix chooses the format, and a final `.gz` compresses it.
        format: `"json"`, `"tsplib"`, `"csv"` or `"chaves"`, whatever the suffix.

    Raises:
        InputError: The format is unknown or cannot hold the instance, or the file cannot be written.

    Example:
        >>> villages = pctsp.load_sample("villages")
        >>> pctsp.write(villages, "villages.json")
        >>> pctsp.read("villages.json") == villages
        True
    """
    if not isinstance(instance, AnyInstance):
        raise InputError(f"write needs an instance and then a path, not {type(instance).__name__} first.")
    data = FORMATS[format_for(path, format)].text(instance).encode(errors="backslashreplace")
    if len(data) > MAX_BYTES:
        raise InputError(f"{Path(path).name}: the file would be {SizeCaps().too_large}, and could not be read again.")
    save(path, data)


def format_for(
    path: str | os.PathLike[str], format: str | None = None, suffixes: Mapping[str, tuple[str, ...]] | None = None
) -> str:
    """The format that is named, or else the one that the path's suffix stands for; by default, an instance's."""
    suffixes = suffixes or {name: entry.suffixes for name, entry in FORMATS.items()}
    if format is not None and format not in suffixes:
        raise InputError(f"There is no format {format!r}; choose from {', '.join(suffixes)}.")
    suffix = Path(str(path).lower().removesuffix(".gz")).suffix
    for name, own in suffixes.items():
        if name == format or (format is None and suffix in own):
            return name
    known = ", ".join(own[0] for own in suffixes.values())
    raise InputError(f"{Path(path).name}: the name does not say which format to write; end it in one of {known}.")


def save(path: str | os.PathLike[str], data: bytes) -> None:
    """Replaces a file whole or not at all, so that a full disk or an interruption never damages the old one.

    The new file keeps the old one's permissions. A symbolic link stays, and the file that it points to is replaced.
    """
    target = Path(path).expanduser()
    if target.suffix.lower() == ".gz":
        data = gzip.compress(data, compresslevel=6, mtime=0)
    try:
        if target.exists() and not target.is_file():  # a pipe or a device is written to, never replaced
            target.write_bytes(data)
            return
        _replace(Path(os.path.realpath(target)), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written ({error.strerror}).") from None


def _replace(target: Path, data: bytes) -> None:
    try:
        old = target.stat()
    except FileNotFoundError:
        old = None
    partial = target.with_name(f".{uuid.uuid4().hex}.partial")
    try:
        # What replaces a private file is never open to others, not even while it is being written.
        partial.touch(0o666 if old is None else 0o600, exist_ok=False)
        partial.write_bytes(data)
        if old is not None:
            _copy_permissions(old, partial)
        partial.replace(target)
    finally:
        partial.unlink(missing_ok=True)


def _copy_permissions(old: os.stat_result, path: Path) -> None:
    """As far as the system lets this user. Only root may keep another's ownership, and some disks have no modes."""
    if hasattr(os, "chown"):
        for owner, group in ((-1, old.st_gid), (old.st_uid, -1)):
            with suppress(OSError):
                os.chown(path, owner, group)
    with suppress(OSError):
        path.chmod(stat.S_IMODE(old.st_mode))
