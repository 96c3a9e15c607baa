"""Frames and their legends, lettering, charts, and the look of a monitor."""
