"""Holds the engine to the real ROMs, which jsbeeb runs."""
