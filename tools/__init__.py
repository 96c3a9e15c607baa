"""For maintainers: the ROM check, benchmarks, and the recipes of generated files."""
