"""Makes an age map of any city, from a table, a raster or a painted picture."""
