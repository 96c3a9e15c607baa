"""`bbcmode measure`: the fractal dimension of a picture, a raster, a set of points or a result."""
