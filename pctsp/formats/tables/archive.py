"""Zip archives, as workbooks and KMZ files are, opened only once their size is known to be within the limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager

from pctsp.formats.size_caps import SIZE_CAPS
from pctsp.formats.source import Source
from pctsp.problem.errors import InputError


@contextmanager
def opened_archive(source: Source) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(io.BytesIO(source.data)) as archive:
            if sum(member.file_size for member in archive.infolist()) > SIZE_CAPS.bytes:
                raise source.error(f"what the file unpacks to is {SIZE_CAPS.too_large}")
            yield archive
    except InputError:
        raise
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError, KeyError):
        raise source.error("the workbook is damaged or cut short, if this archive is one") from None


def member_bytes(archive: zipfile.ZipFile, name: str) -> bytes:
    """No more than the archive states, since that is the size that was checked."""
    member = archive.getinfo(name)
    if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        raise zipfile.BadZipFile(name)
    with archive.open(member) as stream:
        return stream.read(member.file_size)
