"""HTML for a notebook. Users' text is always escaped."""

import html
from collections.abc import Sequence
from typing import Any

from bbcmode.core.console import format_cell


def html_paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def html_table(lines: Sequence[Sequence[Any]]) -> str:
    """The first line is the headings."""
    rows = (
        "".join(f"<{tag}>{html.escape(format_cell(cell))}</{tag}>" for cell in line)
        for tag, line in zip(["th", *["td"] * len(lines)], lines, strict=False)
    )
    return f"<table>{''.join(f'<tr>{row}</tr>' for row in rows)}</table>"
