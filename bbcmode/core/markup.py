"""Builds the HTML that results show in a notebook. All text is escaped."""

import html
from collections.abc import Sequence
from typing import Any

from bbcmode.core.console import format_cell


def html_paragraph(text: str) -> str:
    return f"<p>{html.escape(text)}</p>"


def html_table(lines: Sequence[Sequence[Any]]) -> str:
    """Return an HTML table of these rows, of which the first holds the headings."""
    rows = []
    for index, line in enumerate(lines):
        tag = "th" if index == 0 else "td"
        cells = "".join(f"<{tag}>{html.escape(format_cell(cell))}</{tag}>" for cell in line)
        rows.append(f"<tr>{cells}</tr>")
    return f"<table>{''.join(rows)}</table>"
