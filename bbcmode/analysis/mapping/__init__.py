"""Make a map of housing age for any city, from a table, a raster or a painted picture."""
