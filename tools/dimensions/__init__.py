"""Tests the accuracy of `measure` on shapes whose fractal dimensions are known."""
