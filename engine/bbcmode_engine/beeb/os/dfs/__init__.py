"""Acorn's Disc Filing System, DFS 1.20, on discs that are held in memory."""
