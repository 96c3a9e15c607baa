"""HTML for a notebook. Users' text is always escaped."""

import html
from collections.abc import Sequence
from typing import Any

from bbcmode.basics.console import cell_text


def paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def table(lines: Sequence[Sequence[Any]]) -> str:
    """The first line is the headings."""
    rows = (
        "".join(f"<{tag}>{html.escape(cell_text(cell))}</{tag}>" for cell in line)
        for tag, line in zip(["th", *["td"] * len(lines)], lines, strict=False)
    )
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
