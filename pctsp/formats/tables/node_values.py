"""The former home of `distinct`."""

from pctsp.formats.tables.names import distinct

__all__ = ["distinct"]
