"""The one place where input becomes bytes and text: paths, uploads, pasted text, gzip, encodings and size limits."""

import difflib
import gzip
import hashlib
import io
import os
import re
import zlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import IO, Any, NamedTuple, Protocol

from pctsp.formats.corrections import Correction
from pctsp.formats.encodings import guess_encoding
from pctsp.formats.size_caps import SIZE_CAPS
from pctsp.problem.errors import InputError


class Frame(Protocol):
    """A data frame of Polars or pandas."""

    @property
    def columns(self) -> Any: ...
    @property
    def dtypes(self) -> Any: ...


Readable = str | os.PathLike[str] | bytes | bytearray | IO[Any] | Frame

_CONTROL = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_LIKELY_MISSPELLING = 0.75  # difflib's measure of likeness
_BINARY_FORMATS = {
    b"%PDF": "PDF",
    b"\x89PNG": "an image",
    b"\xff\xd8\xff": "an image",
    b"SQLite format 3": "a database or a GeoPackage",
    b"\x00\x00\x27\x0a": "a shapefile",
    b"PAR1\x15": "Parquet",
}
_WORKBOOKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


class Remedy(NamedTuple):
    """Arguments of `read` that mend a fault, with words for a button."""

    words: str
    arguments: dict[str, Any]


class Fault(NamedTuple):
    """Where an error lies, so that a page can show the place."""

    row: int | None
    column: int | None = None
    rows: Callable[[], Iterable[tuple[int, list[str]]]] | None = None  # the table that it lies in; else the text
    remedies: tuple[Remedy, ...] = ()
    table: str = ""  # the key of that table
    place: str = ""  # the row, in words
    cell_place: str = ""  # the cell, in words, if retyping it could mend the fault
    may_leave_out_row: bool = False


@dataclass
class Source:
    """Input in memory, with the name that messages call it by."""

    name: str
    data: bytes
    encoding: str | None = None
    notices: list[str] = field(default_factory=list)
    frame: Any = None  # a Polars or pandas frame, in place of the data
    faults: dict[str, Fault] = field(default_factory=dict)  # by the message of each error
    corrections: tuple[Correction, ...] = ()  # every table that is made of this source applies its own

    @cached_property
    def digest(self) -> str:
        return hashlib.sha256(self.data).hexdigest()[:16]

    @property
    def stem(self) -> str:
        return Path(self.name.removesuffix(".gz")).stem

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith(_WORKBOOKS)

    @cached_property
    def text(self) -> str:
        """The decoded text, with every kind of line end as one newline."""
        for start, kind in _BINARY_FORMATS.items():
            if self.data.startswith(start):
                raise self.error(f"this is a binary file ({kind}), which cannot be read; export its table as CSV")
        encoding, notice = (self.encoding, "") if self.encoding else guess_encoding(self.data)
        try:
            text = self.data.decode(encoding)
        except LookupError:
            raise self.error(f"there is no encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None
        except UnicodeError as error:
            line = self.data.count(b"\n", 0, getattr(error, "start", 0)) + 1
            fault = f"this is not {encoding} text; the file is binary, damaged, cut short, or in two encodings"
            raise self.error(fault, line) from None
        if control := _CONTROL.search(text.rstrip("\x00"), 0, 4096):
            fault = f"there is a control character ({control[0]!r}), so this is a binary file or damaged text"
            raise self.error(fault, text.count("\n", 0, control.start()) + 1)
        if "\r" in text:
            text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
        text = text.lstrip("\ufeff").rstrip("\x1a\x00")
        if text[:100].lstrip().startswith("```"):  # pasted from Markdown
            text = re.sub(r"(?m)^ *```\w* *$", "", text)
        if not text or text.isspace():
            raise self.error("the file is empty")
        if notice:
            self.notices.append(notice)
        return text

    def line_at(self, offset: int) -> int:
        return self.text.count("\n", 0, offset) + 1

    def error(self, fault: object, place: int | str = "") -> InputError:
        """One sentence that names the file and the place: a line number, or words such as "cell B3"."""
        where = f"line {place}" if isinstance(place, int) else place
        sentence = str(fault) if str(fault).endswith("?") else f"{str(fault).rstrip('.')}."
        error = InputError(f"{self.name}{', ' if where else ''}{where}: {sentence}")
        if isinstance(place, int):
            self.faults[str(error)] = Fault(place)
        return error

    def error_from(self, error: InputError, place: int | str = "") -> InputError:
        """The same fault, with the file and the place in front of it."""
        return self.error(str(error)[0].lower() + str(error)[1:], place)


def open_source(source: Readable | Source, name: str | None = None, encoding: str | None = None) -> Source:
    """Takes a path, bytes, an open file, or text. A string with a line end in it is text, and any other a path."""
    if isinstance(source, Source):
        return source
    if hasattr(source, "columns") and hasattr(source, "dtypes"):
        return Source(name or "frame", b"", frame=source)
    content: Any = source
    if isinstance(source, str) and ("\n" in source or "\r" in source):
        label = "pasted text"
    elif isinstance(source, str | os.PathLike):
        label = Path(source).name or str(source) or "''"
        content = _read_path(Path(source), name or label)
    elif isinstance(source, bytes | bytearray):
        label = "data"
    elif hasattr(source, "read"):
        label = Path(str(getattr(source, "name", "data"))).name
        content = _read_stream(source, name or label)
    else:
        raise InputError(f"Cannot read a {type(source).__name__}; give a path, bytes, text, an open file or a frame.")
    if isinstance(content, str):
        content, encoding = content.encode(errors="replace"), "utf-8"
    opened = Source(name or label, bytes(content), encoding)
    if len(opened.data) > SIZE_CAPS.bytes:
        raise opened.error(f"the file is {SIZE_CAPS.too_large}")
    if opened.data.startswith(b"\x1f\x8b"):
        opened.data = _unzipped(opened)
    return opened


def is_readable(value: object) -> bool:
    return isinstance(value, str | os.PathLike | bytes | bytearray) or hasattr(value, "read")


def shortened(text: str, length: int = 30) -> str:
    """A piece of the input, quoted for a message."""
    return repr(text if len(text) <= length else text[: length - 1] + "…")


def listed(names: list[str], most: int = 6) -> str:
    """Some names for a message."""
    shown = ", ".join(repr(name[:40]) for name in names[:most])
    return shown if len(names) <= most else f"{shown} and {len(names) - most:,} more"


def did_you_mean(word: str, choices: Sequence[str]) -> str:
    """The end of a message, if one of the choices is spelt much like the word."""
    spellings = {choice[:100].casefold(): choice for choice in choices}
    near = difflib.get_close_matches(word[:100].casefold(), spellings, 1, _LIKELY_MISSPELLING)
    return f"; did you mean {shortened(spellings[near[0]])}?" if near else ""


def _read_path(path: Path, name: str) -> bytes:
    try:
        path = path.expanduser()
        if path.stat().st_size <= SIZE_CAPS.bytes:
            with path.open("rb") as stream:
                return stream.read(SIZE_CAPS.bytes + 1)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file.") from None
    except (OSError, ValueError, RuntimeError) as error:
        reason = "it is a folder" if os.path.isdir(path) else getattr(error, "strerror", None) or error
        raise InputError(f"{name}: cannot be read ({reason}).") from None
    raise InputError(f"{name}: the file is {SIZE_CAPS.too_large}.")


def _read_stream(stream: IO[Any], name: str) -> bytes | str:
    try:
        # An upload is read again at each rerun of a page, so a buffer is taken whole, wherever it was left.
        return stream.getvalue() if hasattr(stream, "getvalue") else stream.read(SIZE_CAPS.bytes + 1)
    except (OSError, ValueError, EOFError) as error:
        raise InputError(f"{name}: cannot be read ({error}).") from None


def _unzipped(source: Source) -> bytes:
    try:
        with gzip.GzipFile(fileobj=io.BytesIO(source.data)) as stream:
            # The trailer's size can lie, so the size is counted, and nothing is kept until it is known to fit.
            if stream.seek(SIZE_CAPS.bytes + 1) <= SIZE_CAPS.bytes:
                stream.rewind()
                return stream.read()
    except (OSError, EOFError, zlib.error):
        raise source.error("the gzip file is damaged or cut short") from None
    raise source.error(f"what the file unpacks to is {SIZE_CAPS.too_large}")


@contextmanager
def refusing_malformed(refusal: Callable[[str], InputError]) -> Iterator[None]:
    """Turns the errors that come from JSON of an unexpected structure into an `InputError`.

    `refusal` gets the end of a sentence that names the missing key, or an empty text.
    """
    try:
        yield
    except InputError:
        raise
    except (AttributeError, LookupError, TypeError, ValueError, OverflowError, RecursionError) as error:
        raise refusal(f"; {error} is missing" if isinstance(error, KeyError) else "") from None
