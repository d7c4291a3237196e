"""How instances and results show themselves in Jupyter without knowing the plots, which build on them."""

from functools import singledispatch


@singledispatch
def to_html(value: object) -> str | None:
    """`plots/display.py` registers the function for each class. With None, Jupyter shows the plain `repr`."""
    return None
