"""The former name of `tables.show_table`."""

from pctsp.ui.common.tables import show_table as table

__all__ = ["table"]
