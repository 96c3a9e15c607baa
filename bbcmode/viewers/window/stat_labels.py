"""Short, plain labels for a run's statistics, to fit the window's panel."""

from typing import Any

from bbcmode.core.console import format_cell, format_duration

# A key that is not listed here is clear enough once its underscores are replaced by spaces.
_LABELS = {
    "beeb_seconds": "Time on a Model B",
    "births": "Cells added in last step",
    "boundary_ratio": "Share on the boundary",
    "cells": "Built cells",
    "change": "Change in last step",
    "company": "Mean companions",
    "developed": "Developed cells",
    "dimension": "Fractal dimension",
    "dimension_estimator": "Method",
    "ended": "Reason for stopping",
    "exact_text": "Text exactly as on a BBC",
    "finds": "Visits to resources",
    "fissure_pixels": "Pixels left unpainted",
    "inside": "Visitors inside",
    "like_neighbours": "Share of neighbours alike",
    "line": "Line number",
    "max_radius": "Greatest radius (cells)",
    "mean_radius": "Mean radius (cells)",
    "memory.budget": "Memory available (bytes)",
    "memory.program": "Program (bytes)",
    "memory.stack": "Stack (bytes)",
    "memory.variables": "Variables (bytes)",
    "mode": "Screen mode",
    "moving": "Visitors moving",
    "neighbours": "Mean neighbours (of 8)",
    "neighbours_where_any": "Mean neighbours, if any",
    "overwritten_reads": "Centres already painted",
    "radius_sd": "SD of radius (cells)",
    "rank_size_slope": "Rank-size slope",
    "reason": "Note",
    "unhappy": "Share who want to move",
}


def format_stat(key: str, value: Any) -> tuple[str, str]:
    """Return the label and the text of a statistic, given its flattened key.

    >>> format_stat("beeb_seconds", 125.9)
    ('Time on a Model B', '0:02:05')
    >>> format_stat("shares.open_space", 0.0613)
    ('Open space', '6.1%')
    """
    if key.startswith("shares."):
        return _key_to_words(key.removeprefix("shares.")), f"{value:.1%}"
    label = _LABELS.get(key) or _key_to_words(key)
    if key == "beeb_seconds":
        return label, format_duration(value)
    if isinstance(value, bool):
        return label, "yes" if value else "no"
    return label, format_cell(value)


def _key_to_words(key: str) -> str:
    return key.replace("_", " ").replace(".", ": ").capitalize()
