"""The deterministic fractals of chapter 2 of Fractal Cities (Batty and Longley, 1994).

Points are complex numbers, x + iy.
"""
