"""What `london` and `landuse` share: the city of triangles of Batty and Longley (1986)."""
