"""Ways to watch a run: in a window, or in a terminal."""
