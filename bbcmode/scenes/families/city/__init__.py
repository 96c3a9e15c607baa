"""The triangular city of Batty and Longley (1986), for `london` and `landuse`."""
