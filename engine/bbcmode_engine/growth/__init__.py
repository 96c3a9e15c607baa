"""Clusters that grow one cell at a time.

Equations and sections are numbered as in Fractal Cities (Batty and Longley, 1994).
"""
