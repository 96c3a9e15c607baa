"""The running side of the scenes. These import numba, so a scene loads one only to start."""
