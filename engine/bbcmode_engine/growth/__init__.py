"""Clusters that grow a cell at a time (Batty and Longley, 1994, chapters 7 and 8)."""
