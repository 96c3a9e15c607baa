"""Measures a picture, a raster, a set of points or a result."""
