"""Benchmarks that time bbcmode against a baseline: `python -m tools.benchmarks.NAME`."""
