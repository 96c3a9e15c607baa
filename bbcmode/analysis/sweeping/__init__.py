"""Parameter sweeps: many runs of a scene, with different options and seeds."""
