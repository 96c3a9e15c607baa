"""Fractal dimensions and cluster statistics.

Equations and tables are numbered as in Fractal Cities (Batty and Longley, 1994). `built` is a
Boolean grid of the built cells, with its top row first, and lengths are in cells.
"""
