"""Measures the named tables, or all, one run at a time, and writes each between its marks in docs/performance.md."""

import argparse
import re

from benchmarks.solvers.tables import TABLES
from tests.support import ROOT, SHARED

PAGE = ROOT / "docs" / "performance.md"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("tables", nargs="*", help=f"from {', '.join(TABLES)}")
    names = parser.parse_args().tables or list(TABLES)
    if unknown := set(names) - set(TABLES):
        parser.error(f"there is no table {unknown.pop()}; choose from {', '.join(TABLES)}")
    if not SHARED.is_dir():
        parser.error(f"the benchmark instances are not in {SHARED}")
    for name in names:
        lines = []
        for cells in TABLES[name]():
            lines.append(f"| {' | '.join(map(str, cells))} |")
            print(lines[-1], flush=True)
        lines.insert(1, "| --- " * (lines[0].count("|") - 1) + "|")
        marked = f"<!-- {name} -->\n" + "\n".join(lines) + "\n<!-- end -->"
        page = PAGE.read_text(encoding="utf-8")
        page, replaced = re.subn(f"<!-- {name} -->.*?<!-- end -->", marked, page, flags=re.DOTALL)
        PAGE.write_text(page if replaced else f"{page}\n## {name}\n\n{marked}\n", encoding="utf-8")


if __name__ == "__main__":
    main()
