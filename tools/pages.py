"""Writes the parts of the manual that tools generate."""

import re
from collections.abc import Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parent.parent / "docs"


def markdown_table(headings: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [headings, ["---"] * len(headings), *rows]
    return "".join(f"| {' | '.join(map(str, line))} |\n" for line in lines)


def page_with_part(page: str, name: str, content: str) -> str:
    """Return the text of a page of the manual, with new content in one generated part.

    The part lies between the comments `<!-- NAME -->` and `<!-- end of NAME -->`.
    """
    start, end = f"<!-- {name} -->\n", f"<!-- end of {name} -->"
    text = (DOCS / page).read_text("utf-8")
    before, after = re.split(f"{start}.*{end}", text, flags=re.DOTALL)
    return f"{before}{start}{content}{end}{after}"


def write_part(page: str, name: str, content: str) -> None:
    """Replace one generated part of a page of the manual."""
    (DOCS / page).write_text(page_with_part(page, name, content), "utf-8")
