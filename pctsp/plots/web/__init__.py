"""The frame in which a browser draws a figure, on the dashboard's pages and in exported reports."""

from pathlib import Path


def sources() -> tuple[str, str, str]:
    """The frame's HTML, its CSS, and a script whose `mountChart(view)` draws into it."""

    def read(name: str) -> str:
        return Path(__file__).with_name(name).read_text(encoding="utf-8")

    script = "\n".join(map(read, ("map_layout.js", "chart_export.js", "chart.js")))
    return read("chart.html"), read("chart.css"), script
