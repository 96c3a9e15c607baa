"""The exact fractals of chapter 2 of Fractal Cities. A point is x + iy."""
