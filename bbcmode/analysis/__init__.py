"""The work of compare, map, fit, measure and sweep."""
