"""Reads rasters, pictures, points and shapes as a grid of built and unbuilt cells."""
