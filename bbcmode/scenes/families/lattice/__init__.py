"""Base classes for the scenes whose model runs on a lattice, which is a grid of cells.

`scene` and `simulation` are for all of them. `stepped` is for models that record statistics at
each step, `growth` for those that grow a cluster, and `geography` for those that read real maps.
"""
