"""Writes the parts of the manual that tools generate."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def markdown_table(heading: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [heading, ["---"] * len(heading), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def with_part(page: str, name: str, content: str) -> str:
    """The page's text, with this between its marks for that name."""
    start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->"
    before, _, after = re.split(
        f"({start}.*{end})", (DOCS / page).read_text("utf-8"), flags=re.DOTALL
    )
    return f"{before}{start}{content}{end}{after}"


def write_part(page: str, name: str, content: str) -> None:
    (DOCS / page).write_text(with_part(page, name, content), "utf-8")
