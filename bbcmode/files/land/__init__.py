"""Built land as cells, from a raster, a picture, points or shapes."""
