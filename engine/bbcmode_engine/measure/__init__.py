"""Fractal dimensions and cluster statistics (Batty and Longley, 1994)."""
