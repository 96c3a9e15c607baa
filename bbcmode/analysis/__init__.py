"""The analyses behind the commands `compare`, `map`, `fit`, `measure` and `sweep`."""
