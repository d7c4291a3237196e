"""The map of the open instance's answer, on the Solve and What-if pages."""

from typing import Any

import plotly.graph_objects as go

from pctsp.ui.common.charts import chart
from pctsp.ui.common.session import Session


def answer_map(session: Session, figure: go.Figure, key: str, alt: str, *, day: int | None, **options: Any) -> None:
    """`figure` shows the workspace's instance and result, on `day` or on all days. `options` are those of `chart`."""
    chart(figure, key, alt, **options)
