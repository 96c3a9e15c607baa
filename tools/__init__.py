"""Tools for maintainers: the ROM check, benchmarks, and the scripts that generate files."""
